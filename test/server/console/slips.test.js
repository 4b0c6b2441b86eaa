import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { consoleIn, expectLogged } from "../../support/console-calls.js";
import { workspace } from "../../support/workspace.js";

const INI = "[users]\nann = ann-secret, staff\n[roles]\nstaff = doc:read\n[urls]\n/** = authc\n";

test("an account or a secret property that slipped under [urls] can be removed, and is never shown", async () => {
  const keys = ["carl", "ldap.contextFactory.systemPassword", "securityManager.rememberMeManager.cipherKey"];
  const strays = keys.map((key) => `${key} = Slipped7, staff\n`).join("");
  const site = await consoleIn(workspace({ "shiro.ini": `${INI}login = anon\n${strays}` }));

  const { rules } = await site.ask("rules");
  expect(rules.map(({ chain }) => chain)).toEqual(["authc", "anon", "********", "********", "********"]);
  await site.send("try", { url: "/", method: "GET" });
  const proposal = await site.propose(...keys.map((pattern) => ({ do: "url remove", pattern })));
  await site.ask("preview", proposal);
  await site.ask("save", proposal);
  await expectLogged(site, { type: "console-change" });
  expect(JSON.stringify([site.replies, site.log])).not.toContain("Slipped7");
});

test("a save that would turn the file into a template is refused", async () => {
  const space = workspace({ "shiro.ini": INI });
  const site = await consoleIn(space);
  const edits = [
    { do: "user passwd", name: "ann", password: "{{ secret }}" },
    { do: "role grant", name: "staff", permissions: ["{{ grant }}"] },
    { do: "url add", pattern: "/users/{{id}}", chain: "authc" },
  ];
  for (const edit of edits) expect(await site.refusal("save", await site.propose(edit))).toBe("400 edit-refused");
  expect(readFileSync(join(space.folder, "shiro.ini"), "utf8")).toBe(INI);
});
