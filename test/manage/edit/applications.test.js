import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { ACCOUNTS, workspace } from "../../support/workspace.js";

async function realm() {
  const space = workspace(`[main]\nshiro.loginUrl = /sign-in\nroles.enabled = false\n${ACCOUNTS}[urls]\n/** = authc\n`);
  await space.run(["export-sqlite", space.path("realm.db"), "--keep-passwords"]);
  return {
    ask: (words, options) => space.json([...words.split(" "), "-c", space.path("realm.db")], options),
    sql: (text) => new Database(space.path("realm.db")).exec(text).close(),
  };
}

test("a new application shares the accounts, and none of the default one's settings", async () => {
  const { ask } = await realm();
  await ask("url add /** roles[admin] --application wiki");
  await ask("url add /help anon --application wiki");
  expect(await ask("check-url /a --application wiki")).toMatchObject({ status: 302, location: "/login.jsp" });
  expect(await ask("check-url /a -u bob --application wiki")).toMatchObject({ verdict: "deny" });
  expect(await ask("check-url /a -u ann --application wiki")).toMatchObject({ verdict: "allow" });
  expect(await ask("check-perm bob doc:read --application wiki")).toMatchObject({ verdict: "allow" });
  expect(await ask("check-url /a")).toMatchObject({ location: "/sign-in" });
});

test("an application that has rules and no settings keeps the default one's through an edit", async () => {
  const { ask, sql } = await realm();
  sql("insert into filter_chains values ('wiki', 1, '/**', 'authc')");
  await ask("url add /help anon --application wiki");
  expect(await ask("check-url /help --application wiki")).toMatchObject({ verdict: "allow" });
  expect(await ask("check-url /a --application wiki")).toMatchObject({ location: "/sign-in" });
});
