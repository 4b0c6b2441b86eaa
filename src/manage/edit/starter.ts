import { matcherLines, showLines } from "../../engine/config/matcher-lines.js";
import type { HashSupport } from "../../engine/credentials/matcher.js";
import { passwordMatcher } from "../../engine/credentials/matcher.js";
import { writeUser } from "../../engine/ini/write.js";

/** How people log in: through a page, with HTTP Basic, or in an application that has no URLs. */
export const LOGIN_STYLES = ["form", "basic", "none"] as const;
export type LoginStyle = (typeof LOGIN_STYLES)[number];

const WEB: Readonly<Record<LoginStyle, { main: string[]; urls: string[] }>> = {
  form: {
    main: ["shiro.loginUrl = /login", "logout.postOnlyLogout = true"],
    urls: ["/login = authc", "/logout = logout", "/static/** = anon", "/admin/** = authc, roles[admin]", "/** = authc"],
  },
  basic: {
    main: [],
    urls: ["/admin/** = ssl, noSessionCreation, authcBasic, roles[admin]", "/** = ssl, noSessionCreation, authcBasic"],
  },
  none: { main: [], urls: [] },
};

/** A first shiro.ini: one administrator with a hashed password, and no path left open by accident. */
export function starterFile(user: string, hash: string, style: LoginStyle, support: HashSupport): string {
  const { main, urls } = WEB[style];
  const blocks = [
    ["[main]", ...showLines(matcherLines(passwordMatcher(support), "iniRealm", "passwordMatcher")), ...main],
    [
      "# Add users with shiro-cli user add NAME -c THIS_FILE, which hashes their passwords.",
      "[users]",
      writeUser(user, hash, ["admin"]),
    ],
    ['# Put quotes around a permission that has a comma: "doc:read,edit".', "[roles]", "admin = *"],
    ...(urls.length > 0 ? [["# The first rule that matches wins, so keep /** last.", "[urls]", ...urls]] : []),
  ];
  return blocks.map((lines) => `${lines.join("\n")}\n`).join("\n");
}
