import { expect, test } from "vitest";
import { call, listen, SITE, serve, visitor } from "../../support/http.js";
import { workspace } from "../../support/workspace.js";

const HTML = { headers: { accept: "text/html" } };
const NAME = "<i>{{title}}$&";
const INI = SITE.replace("[roles]", () => `${NAME} = ${NAME}-secret\n[roles]`);

async function loggedIn(files, args = []) {
  const upstream = await listen();
  const { url } = await serve(workspace(files), ["--upstream", upstream.url, ...args]);
  const client = visitor(url);
  await client.login(NAME);
  return { url, client, upstream };
}

test.each(["1", "2"])("with Shiro %s, a user who lacks a role is told who they are and can log out", async (shiro) => {
  const { client } = await loggedIn(INI.replace("/logout =", "/bye/** ="), ["--shiro", shiro]);
  const { text } = await client.send("/admin/x", HTML);
  expect(text).toContain("&#60;i&#62;{{title}}$&#38;");
  expect(text).toContain('<form method="post" action="/bye">');
  expect(text).not.toContain("admin");
  expect((await client.send("/admin/x")).text).toContain(`You are logged in as ${NAME}. Log out at /bye`);
});

test("no logout is offered if no rule logs out", async () => {
  const { client } = await loggedIn(INI.replace("/logout = logout\n", ""));
  expect((await client.send("/admin/x", HTML)).text).toMatch(/You are logged in as(?!.*Log out)/s);
});

test("the login and error pages can be replaced, and programs still get JSON", async () => {
  const { url, client, upstream } = await loggedIn({
    "shiro.ini": INI,
    ".shirorc": "[serve]\nlogin-page = in.html\nerror-page = error.html\n",
    "in.html": '{{message}}<form method=post><input type=password name="{{ passwordField }}"></form>',
    "error.html": "{{status}} {{title}}{{#user}} {{user}}{{#logoutUrl}} {{logoutUrl}}{{/logoutUrl}}{{/user}}",
  });
  expect((await visitor(url).login("bob", { password: "x" })).text).toBe(
    'The user name or password is wrong.<form method=post><input type=password name="password"></form>',
  );
  expect((await client.send("/admin/x", HTML)).text).toBe("403 Forbidden &#60;i&#62;{{title}}$&#38; /logout");
  expect((await call(url, "/a%00", HTML)).text).toBe("400 Bad Request");
  expect((await client.send("/admin/x", { headers: { accept: "application/json" } })).json.error).toBe("forbidden");
  upstream.server.close();
  expect((await call(url, "/public/a", HTML)).text).toBe("502 Bad Gateway");
});

test.each([
  [undefined, /page\.html/],
  [" \n", /empty/],
  [Buffer.from("\ncaf\xe9", "latin1"), /page\.html:2.*not UTF-8/s],
  ["\n\n{{user}}", /page\.html:3.*no placeholder \{\{user\}\}.*\{\{usernameField\}\}/s],
  ["{{message", /does not start a placeholder/],
  ["{{#message}}", /never ended/],
  ["{{/message}}", /does not match/],
  ['<script>a = "{{message}}"</script>', /not safe in a script/],
  ['<p class="a" id={{message}}>', /outside quotes/],
  [`<p onclick="a('{{message}}')">`, /holds code/],
  ['<form><input type="password"></form>', /password in the URL/],
])("serve does not start on the page %j", async (html, stderr) => {
  const space = workspace({ "shiro.ini": SITE, ...(html && { "page.html": html }) });
  const result = await space.run(["serve", "--forward-auth", "--port", "0", "--login-page", space.path("page.html")]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(stderr) });
});
