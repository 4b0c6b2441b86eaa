import { hash } from "node:crypto";
import type { ServerResponse } from "node:http";
import { escapeMarkup } from "../../base/markup.js";
import { MESSAGES } from "../middleware/respond.js";
import type { LoginPage } from "../middleware/site.js";

const STYLE = `body{font:1rem/1.5 system-ui,sans-serif;max-width:20rem;margin:12vh auto;padding:0 1rem}
label{display:block;margin-top:1rem}input,button{font:inherit}input:not([type=checkbox]),button{box-sizing:border-box;width:100%;padding:.5rem}
button{margin-top:1.5rem}[role=alert]{padding:.5rem .75rem;border-left:4px solid #b3261e;background:#fdecea}`;
const POLICY = `default-src 'none'; style-src 'sha256-${hash("sha256", STYLE, "base64")}'; img-src data:; frame-ancestors 'none'`;

/** The page is the same for an unknown user and a wrong password, so it does not repeat the user name. */
export function sendLoginPage(
  response: ServerResponse,
  { fields }: LoginPage,
  problem: string | undefined,
  canRemember: boolean,
): void {
  const [username, password, rememberMe] = [fields.username, fields.password, fields.rememberMe].map(escapeMarkup);
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Log in</title>
<style>${STYLE}</style>
<main>
<h1>Log in</h1>
${problem ? `<p role="alert">${MESSAGES[problem]}</p>` : ""}
<form method="post">
<label for="username">User name</label>
<input id="username" name="${username}" autocomplete="username" autocapitalize="none" spellcheck="false" required autofocus>
<label for="password">Password</label>
<input id="password" name="${password}" type="password" autocomplete="current-password" required>
${canRemember ? `<label><input name="${rememberMe}" type="checkbox" value="true"> Remember me</label>` : ""}
<button>Log in</button>
</form>
</main>
</html>
`;
  response.writeHead(200, {
    "content-type": "text/html; charset=utf-8",
    "content-length": Buffer.byteLength(html),
    "cache-control": "no-store",
    "content-security-policy": POLICY,
  });
  response.end(html);
}
