// How the Roles, Rules and Try it screens behave with staged work, long lists, bad input and a config that is read-only.
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { expectAccessibleInBothLanguages, reviewOn, saveReview, startConsole, useBrowser } from "../support/console.js";
import {
  box,
  button,
  expectFocus,
  expectOrder,
  expectText,
  OFFICE,
  ruleOn,
  submit,
} from "../support/console-screens.js";
import { ROOT, workspace } from "../support/workspace.js";

const open = useBrowser();

async function openOn(config, fragment, options) {
  const site = await startConsole(config);
  onTestFinished(site.stop);
  const page = await open(`${site.url}#${fragment}`, options);
  return { page, go: (other) => page.goto(`${site.url}#${other}`) };
}

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index + 1)}\n`).join("");

test("staged changes outlast other screens, a refused save and someone else's change, and wait to be carried over", async () => {
  const space = workspace(OFFICE);
  const { page } = await openOn(space.path(), "rules");
  await button(page, "Move /admin/help up").click();
  await expectFocus(page, "Move /admin/help up");
  await button(page, "Move /admin/help down").click();
  await page.locator(".draft-bar").waitFor({ state: "detached" });

  await button(page, "Reorder /admin/help").press("Home");
  await button(page, "Edit /api/**").click();
  await submit(page, { "Filter chain": "authcBasci" });
  await expectText(page.locator("dialog [role=alert]"), "authcBasci");
  await submit(page, { "Filter chain": "authcBasic" });
  await expectFocus(page, "Edit /api/**");
  await page.getByRole("link", { name: "Roles" }).click();
  await page.getByRole("link", { name: "staff" }).waitFor();
  await page.getByRole("link", { name: "Rules" }).click();
  await expectText(page.locator(".draft-bar"), /2 changes\s+not saved/);

  await button(page, "Review and save").click();
  const review = await reviewOn(page);
  await space.run(["url", "add", "/theirs", "anon", "--first"]);
  await button(review, "Save").click();
  await expectText(review, "it was not saved");
  await page.keyboard.press("Escape");
  await expectText(page.locator(".conflict"), "/theirs = anon");
  expect(await button(page, "Review and save").count()).toBe(0);
  await expectAccessibleInBothLanguages(page);

  await button(page, "Carry my changes over").click();
  await button(page, "Review and save").click();
  await saveReview(page);
  expect(space.read().split("[urls]\n")[1]).toBe(`/theirs = anon
/admin/help = anon
/public/** = anon
/admin/** = authcBasic, roles[admin]
/api/** = authcBasic
/** = authcBasic
`);
});

test("long lists are paged, searched and folded, and a moved rule keeps the focus across pages", async () => {
  const grants = lines(60, (n) => `area${n}:read`)
    .trim()
    .replaceAll("\n", ", ");
  const space = workspace(
    `[users]\n${lines(30, (n) => `u${n} = secret-${n}, wide`)}[roles]\nwide = ${grants}\n${lines(60, (n) => `r${n} = a:b`)}` +
      `[urls]\n${lines(120, (n) => `/p${n}/** = authc, roles[r1]`)}`,
  );
  const { page, go } = await openOn(space.path(), "rules");
  await button(page, "Reorder /p2/**").press("End");
  await expectText(page.locator(".pager"), "101–120 of 120");
  await expectFocus(page, "Reorder /p2/**");
  await box(page, "Search rules").fill("/p77/");
  await expectOrder(page, ["/p77/**"]);
  await button(page, "Discard").click();
  await button(page.locator("dialog"), "Discard").click();
  await expectText(ruleOn(page, "/p77/**").locator(".order"), "77");

  await go("roles");
  await button(page, "Next").click();
  await expectText(page.locator(".pager"), "26–50 of 61");
  await box(page, "Search roles").fill("wid");
  await page.getByRole("link", { name: "wide" }).click();
  await expectText(page.locator(".members"), "1–10 of 30");
  expect(await button(page, "Revoke area3:read from wide").count()).toBe(0);
  await page.getByText("area3", { exact: true }).click();
  await button(page, "Revoke area3:read from wide").waitFor();
  await box(page, "Search permissions").fill("area60");
  await button(page, "Revoke area60:read from wide").waitFor();
});

test("every screen and dialog is accessible in both languages on a narrow window, and names stay text", async () => {
  const name = `<img/src/onerror>${"w".repeat(80)}`;
  const space = workspace({
    "shiro.ini": `[main]\nown = com.example.Own\n${OFFICE.replaceAll("ghost", name).replace("/** = authcBasic\n", `/own = own\n/${"w".repeat(80)} = roles[${name}]\n`)}`,
    ".shirorc": "[upstreams]\n/orders = tri://127.0.0.1:1/com.shop.Orders?methods=list\n/broken = nowhere\n",
  });
  const { page, go } = await openOn(space.path(), "roles", { viewport: { width: 375, height: 700 } });
  const check = async (text) => {
    await expectText(page.locator("main"), text);
    await expectAccessibleInBothLanguages(page);
  };
  const checkDialog = async (opener, prepare) => {
    await button(page, opener).click();
    await prepare?.();
    await expectAccessibleInBothLanguages(page);
    await page.keyboard.press("Escape");
  };

  await check("Not defined");
  await checkDialog("Add role", () => box(page, "Permissions").fill(`${name}:read`));
  await page.getByRole("link", { name }).click();
  await check(/This role is not defined.*roles\[<img/s);
  await go("roles?name=staff");
  await check("bob");
  await checkDialog("Add permissions");
  await checkDialog("Add members", async () => {
    await page.getByRole("checkbox", { name: "cy" }).check();
    expect(await page.getByRole("checkbox", { name: "bob" }).isDisabled()).toBe(true);
  });

  await go("rules");
  await button(page, "Remove /public/**").click();
  await page.getByText("What do anon").click();
  await check(/Other findings.*an upstream is a URL/s);
  await checkDialog("Add rule", () => box(page, "Users with a role").check());
  await checkDialog("Discard");
  await checkDialog("Edit the upstream for /orders");

  await go(`try?${new URLSearchParams({ user: "ann", url: "/admin/x" })}`);
  await check("Allowed");
  await go(`try?${new URLSearchParams({ user: "ann", url: "/own" })}`);
  await check(/Unknown.*own\s+Unknown.*What to do/s);
  expect(await page.locator("img").count()).toBe(0);
});

test("a Spring project has no control that edits, and its annotations are explained", async () => {
  const { page, go } = await openOn(join(ROOT, "examples", "museum"), "rules");
  await page.locator(".rule").first().waitFor();
  expect(await page.locator("main button").count()).toBe(0);
  await go("roles");
  await page.getByText(/\d+ roles?$/).waitFor();
  expect(await page.locator("main button").count()).toBe(0);
  await go("try?method=POST&url=/kiosk/screen/restart");
  await expectText(page.locator(".answer"), /Allowed.*@RequiresRoles\("director"\)\s+Ignored/s);
});

test("Try it supposes someone with a role or a permission, where there are no accounts", async () => {
  const { page } = await openOn(join(ROOT, "examples", "museum"), "try?method=POST&url=/office/budget");
  await box(page, "Someone with a role").check();
  await box(page, "Their roles").fill("curator");
  await button(page, "Check").click();
  await expectText(page.locator(".answer"), /A logged-in user with only curator.*Denied.*budget:edit/s);
  await box(page, "Their further permissions").fill("budget:read,edit");
  await button(page, "Check").click();
  await expectText(page.locator(".answer"), /curator, budget:read,edit.*Allowed/s);
  await expectAccessibleInBothLanguages(page);
});

test("a finding for each of many users does not bury the other kinds", async () => {
  const users = lines(210, (n) => `u${n} = secret-${n}`);
  const { page } = await openOn(workspace(OFFICE.replace("[users]\n", `[users]\n${users}`)).path(), "rules");
  await expectText(page.locator("main"), /u1's password.*Show 99 more.*role ghost is not defined.*only the first 100/s);
});

test("a refused edit says what to do in the console, and names no flag", async () => {
  const { page, go } = await openOn(workspace(OFFICE).path(), "roles");
  async function expectRemedy(pattern) {
    const said = await (await reviewOn(page)).innerText();
    expect(said).toMatch(pattern);
    expect(said).not.toMatch(/--|shiro-cli/);
    await button(page, "Go back").click();
    await button(page, "Cancel").click();
  }
  await button(page, "Add role").click();
  await submit(page, { Name: "author", Permissions: "doc:read, doc:edit" });
  await expectRemedy(/Enter each one separately/);
  await go("users");
  await button(page, "Import CSV").click();
  const buffer = Buffer.from("username,password\nbob,another-secret");
  await box(page, "CSV file").setInputFiles({ name: "team.csv", mimeType: "text/csv", buffer });
  await submit(page, {});
  await expectRemedy(/choose to skip or replace/);
});
