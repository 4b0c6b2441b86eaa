import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import {
  expectAccessibleInBothLanguages,
  reviewOn,
  saveReview,
  startCommand,
  startConsole,
  useBrowser,
} from "../support/console.js";
import { basic, call, echo, soon, visitor } from "../support/http.js";
import { dataFolder, freePort, startPostgres, startRedis } from "../support/servers.js";
import { cli, ROOT, workspace } from "../support/workspace.js";

const HOSTILE = "<img/src/onerror>&#?\u202e";
const STAFF = ["bob", "cat", "dan", "eve", "fay", "gus", ...Array.from({ length: 30 }, (_, i) => `user${i + 10}`)];
const CONFIG = `[main]
shiro.loginUrl = /login
[users]
ann = ann-secret, admin
ida = ida-secret, admin
max = max-secret, admin
rex = rex-secret, auditor
joe = joe-secret, auditor
${HOSTILE} = hostile-secret, <b>role</b>
${STAFF.map((name) => `${name} = ${name}-secret, staff`).join("\n")}
[roles]
admin = *
auditor = console:read
staff = doc:read
editor = doc:update
<b>role</b> = <i>:read
[urls]
/login = authc
/api/** = authcBasic, rest[doc]
/admin/** = authc, roles[admin]
/** = authc
`;
/** High, because waiting for a gateway to take a new password also counts as failing to log in. */
const RETRY_LIMIT = 60;
const NARROW = { viewport: { width: 375, height: 700 } };

const open = useBrowser();
const folder = dataFolder();
const file = join(folder, "shiro.ini");
const running = [];
const upstream = createServer(echo);
let redis;
let postgres;

beforeAll(async () => {
  writeFileSync(file, CONFIG);
  await once(upstream.listen(0, "127.0.0.1"), "listening");
  [redis, postgres] = [await startRedis(), await startPostgres()];
  postgres.sql((await cli(["export-sql", "-c", file, "--dialect", "postgres", "--keep-passwords"])).stdout);
});
afterAll(async () => {
  await Promise.all([...running.map((one) => one.stop()), redis?.remove(), postgres?.remove()]);
  upstream.close();
  rmSync(folder, { recursive: true });
});

async function kept(starting) {
  running.push(await starting);
  return starting;
}

function startGateway(args) {
  const pick = (line) => JSON.parse(line).url && { url: JSON.parse(line).url };
  return kept(
    startCommand(
      [
        "serve",
        "--port",
        "0",
        "--upstream",
        `http://127.0.0.1:${upstream.address().port}`,
        "--retry-limit",
        `${RETRY_LIMIT}`,
        ...args,
      ],
      pick,
    ),
  );
}

const button = (page, name) => page.getByRole("button", { name, exact: true });
const heading = (page, name) => page.getByRole("heading", { name, exact: true });
const listed = (page) => page.getByRole("rowheader").allInnerTexts();
const toReview = (page) => button(page, "Review…").click();
const announced = (page, text) => page.getByRole("status").getByText(text).waitFor();

async function logIn(page, user, password = `${user}-secret`) {
  await page.getByLabel("User name").fill(user);
  await page.getByLabel("Password").fill(password);
  await page.keyboard.press("Enter");
}

async function lockOut(gateway, user) {
  for (let i = 0; i < RETRY_LIMIT; i++) await call(gateway, "/api/x", { headers: basic(user, `wrong-${i}`) });
}

async function toggleRole(page, role) {
  await button(page, "Change roles").click();
  await page.getByLabel("Search roles").fill(role);
  await page.getByRole("checkbox", { name: role }).click();
  await toReview(page);
}

/** The tasks that are the same wherever the accounts are. `site` has two `gateways`, and opens one of its consoles. */
function testTasks(site) {
  const atBoth = (ask, status) =>
    vi.waitFor(async () => expect(await Promise.all(site.gateways.map(ask))).toEqual([status, status]), {
      timeout: 15_000,
      interval: 200,
    });
  const answers = (status, user, password, method = "GET") =>
    atBoth(async (url) => (await call(url, "/api/x", { method, headers: basic(user, password) })).status, status);
  const sessionGets = (status, client) => atBoth((at) => client.status("/home", { at }), status);
  async function loggedIn(user) {
    const client = visitor(site.gateways[0]);
    await client.login(user);
    await sessionGets(200, client);
    return client;
  }

  test("users are paged, searched and filtered, and hostile names stay text", async () => {
    const page = await site.open("#users");
    await page.getByText("1–25 of 42").waitFor();
    await button(page, "Next").click();
    await soon(async () => expect(await listed(page)).toHaveLength(17));
    await page.getByLabel("Role").selectOption("auditor");
    await soon(async () => expect((await listed(page)).sort()).toEqual(["joe", "rex"]));
    await page.getByLabel("Search users").pressSequentially("img");
    await heading(page, "No user matches").waitFor();
    await page.getByLabel("Role").selectOption("");
    await page.getByRole("link", { name: "<img/src" }).click();
    await page.getByRole("cell", { name: "<i>:read" }).waitFor();
    expect(await page.locator("h1:focus").textContent()).toBe(HOSTILE);
    await button(page, "Remove").click();
    expect(await (await reviewOn(page)).innerText()).toContain("Loses the role <b>role</b>");
    expect(await page.locator("img, b, i").count()).toBe(0);
    await page.keyboard.press("Escape");
    await page.goBack();
    await soon(async () => expect(await listed(page)).toEqual([HOSTILE]));
  });

  test("a user is added with a generated password, which is shown once", async () => {
    const page = await site.open("#users");
    await button(page, "Add user").click();
    await page.getByLabel("User name").fill("bob");
    await page.getByRole("checkbox", { name: "staff" }).check();
    await toReview(page);
    expect(await (await reviewOn(page)).innerText()).toMatch(/cannot be saved.*bob/s);
    await button(page, "Go back").click();
    await page.getByLabel("User name").fill("新人");
    await toReview(page);
    expect(await saveReview(page)).toMatch(/1 user gains access, nobody loses any.*新人.*New account.*doc:read/s);
    const password = await page.locator(".new-password").innerText();
    if (site.checksDialogs) await expectAccessibleInBothLanguages(page);
    await button(page, "Done").click();
    await heading(page, "新人").waitFor();
    expect(await page.content()).not.toContain(password);
    await answers(200, Buffer.from("新人").toString("latin1"), password);
  });

  test("a password is reset once it has been typed twice alike", async () => {
    const page = await site.open("#users?name=bob");
    await button(page, "Reset password").click();
    await page.getByLabel("Type one myself").check();
    await page.getByLabel("New password", { exact: true }).fill("another-one-7");
    await page.getByLabel("New password again").fill("another-on");
    await toReview(page);
    expect(await page.locator("input:invalid").evaluate((input) => input.validationMessage)).toMatch(/differ/);
    await page.getByLabel("New password again").fill("another-one-7");
    await toReview(page);
    expect(await saveReview(page)).not.toContain("another-one-7");
    await answers(200, "bob", "another-one-7");
    await answers(401, "bob");
  });

  test("a disabled user is refused, is let in again when enabled, and is refused when removed", async () => {
    const client = await loggedIn("cat");
    const page = await site.open("#users?name=cat");
    await button(page, "Disable").click();
    expect(await saveReview(page)).toMatch(/1 user loses access, nobody gains any.*Can no longer log in/s);
    await sessionGets(302, client);
    await answers(401, "cat");
    await page.getByRole("link", { name: "All users" }).click();
    await page.getByLabel("Status").selectOption("Disabled");
    await soon(async () => expect(await listed(page)).toEqual(["cat"]));
    await page.getByRole("link", { name: "cat" }).click();
    await button(page, "Enable").click();
    expect(await saveReview(page)).toContain("Can now log in");
    await answers(200, "cat");
    await button(page, "Remove").click();
    expect(await saveReview(page)).toContain("Account is removed");
    await heading(page, "Users").waitFor();
    await answers(401, "cat");
  });

  test("a save from a second console is refused as outdated, and is reviewed again without retyping", async () => {
    const [first, second] = [await site.open("#users?name=dan"), await site.open("#users?name=dan", { at: 1 })];
    await toggleRole(second, "staff");
    await reviewOn(second);
    await toggleRole(first, "editor");
    expect(await saveReview(first)).toMatch(/Gets the role editor.*doc:update.*Can now send PUT.* to \/api/s);
    await answers(200, "dan", undefined, "PUT");

    const saves = [];
    second.on("request", (request) => request.url().endsWith("/save") && saves.push(request));
    await button(second, "Save").dblclick();
    await heading(second, "The configuration has changed in the meantime").waitFor();
    expect(saves).toHaveLength(1);
    if (site.checksDialogs) await expectAccessibleInBothLanguages(second);
    await answers(200, "dan");
    await button(second, "Review again").click();
    expect(await saveReview(second)).toContain("Loses the role staff");
    await answers(403, "dan");
    await answers(200, "dan", undefined, "PUT");
    await first.getByRole("cell", { name: "doc:read" }).waitFor({ state: "detached" });
  });

  test("a CSV is imported, once its faults have been shown by line and corrected", async () => {
    const page = await site.open("#users");
    async function review(rows) {
      const buffer = Buffer.from(`username,password,roles\n${rows}`);
      await page.getByLabel("CSV file").setInputFiles({ name: "team.csv", mimeType: "text/csv", buffer });
      await toReview(page);
      return (await reviewOn(page)).innerText();
    }
    await button(page, "Import CSV").click();
    expect(await review("kim,kim-secret,staff\nlee,,staff\neve,x,staff")).toMatch(
      /no password team.csv:3.*team.csv:4/s,
    );
    await button(page, "Go back").click();
    await page.getByLabel("Skip that row").check();
    expect(await review("kim,kim-secret,staff\nlee,lee-secret,staff;editor\neve,x,staff")).toContain("2 users gain");
    expect(await saveReview(page)).not.toContain("kim-secret");
    await answers(200, "lee", undefined, "PUT");
    await answers(200, "eve");
  });

  test("sessions are revoked singly or all at once, and a locked user is unlocked", async () => {
    const clients = [await loggedIn("fay"), await loggedIn("fay"), await loggedIn("fay")];
    const statuses = async (at) => `${(await Promise.all(clients.map((one) => one.status("/home", { at })))).sort()}`;
    const page = await site.open("#users?name=fay");
    for (const [name, left] of [
      ["Revoke", "200,200,302"],
      ["Revoke all", "302,302,302"],
    ]) {
      await button(page, name).first().click();
      await button(page.getByRole("dialog"), name).click();
      await atBoth(statuses, left);
    }
    await page.getByText("not logged in anywhere").waitFor();
    await lockOut(site.gateways[1], "fay");
    await answers(401, "fay");
    await button(page, "Unlock").click();
    await announced(page, "fay is unlocked");
    await answers(200, "fay");
  });
}

describe("a shiro.ini, through `console`", () => {
  const consoles = [];
  const site = {
    checksDialogs: true,
    open: (fragment, { at = 0, ...options } = {}) => open(consoles[at].url + fragment, options),
  };
  beforeAll(async () => {
    const store = ["--redis", redis.url, "--redis-prefix", "file:"];
    const twice = (start) => Promise.all([start(), start()]);
    site.gateways = (await twice(() => startGateway(["-c", file, ...store]))).map(({ url }) => url);
    consoles.push(...(await twice(() => kept(startConsole(file, store)))));
  });

  testTasks(site);

  test("the language follows the browser until one is chosen, and the keyboard can skip the frame", async () => {
    const page = await site.open("", { locale: "zh-CN" });
    await soon(async () => expect(await page.title()).toBe("用户 · Shiro 控制台"));
    await button(page, "English").click();
    await page.reload();
    await heading(page, "Users").waitFor();
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    expect(await page.locator("h1:focus").innerText()).toBe("Users");
  });

  test("what opens to anonymous visitors leads the review", async () => {
    const page = await site.open("#rules");
    await button(page, "Remove /**").click();
    await button(page, "Review and save").click();
    const said = await (await reviewOn(page)).innerText();
    expect(said).toMatch(
      /Anonymous visitors.* gain access.*Anyone, without logging in\s+Can now open \/x.*New problems/s,
    );
    await expectAccessibleInBothLanguages(page);
  });

  test("the page says when the console is gone", async () => {
    const page = await site.open("#users", { at: 1 });
    await page.getByRole("table").waitFor();
    await consoles[1].stop();
    await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
    await page.getByRole("alert").getByText("The console does not answer.").waitFor();
  });
});

describe("PostgreSQL, through two gateways", () => {
  const consoles = [];
  const site = {
    async open(fragment, { at = 0, user = "ann", ...options } = {}) {
      const page = await open(consoles[at] + fragment, options);
      await logIn(page, user);
      await button(page, "Log out").waitFor();
      return page;
    },
  };
  beforeAll(async () => {
    const ports = [await freePort(), await freePort()];
    const start = (port) => startGateway(["-c", postgres.url, "--redis", redis.url, "--console-port", `${port}`]);
    site.gateways = (await Promise.all(ports.map(start))).map(({ url }) => url);
    consoles.push(...ports.map((port) => `http://127.0.0.1:${port}/`));
  });

  testTasks(site);

  test("a login says why it fails, and so does a session that has ended", async () => {
    const page = await open(consoles[0], NARROW);
    const says = (pattern) => page.getByRole("alert").filter({ hasText: pattern }).waitFor();
    await logIn(page, "gus");
    await says(/console:read/);
    await logIn(page, "joe", "wrong");
    await says(/password/);
    await expectAccessibleInBothLanguages(page);
    await lockOut(site.gateways[1], "joe");
    await logIn(page, "joe");
    await says(/locked|too many/i);

    await logIn(page, "ida");
    await page.getByRole("link", { name: "ida" }).click();
    await button(page, "Revoke all").click();
    await page.getByText("This is your own account").waitFor();
    await expectAccessibleInBothLanguages(page);
    await button(page.getByRole("dialog"), "Revoke all").click();
    await says(/session has ended/);
    await logIn(page, "ida");
    await button(page, "Log out").click();
    await heading(page, "Log in").waitFor();
  });

  test("removing one's own access takes a confirmation", async () => {
    const page = await site.open("#users?name=ida", { user: "ida", ...NARROW });
    await toggleRole(page, "admin");
    const review = await reviewOn(page);
    expect(await review.innerText()).toMatch(/Can no longer open \/admin.*You may lock yourself out/s);
    expect(await button(page, "Save").isDisabled()).toBe(true);
    await expectAccessibleInBothLanguages(page);
    await review.getByLabel("I understand").check();
    await button(page, "Save").click();
    await heading(page, "Log in").waitFor();
    expect(postgres.sql("select count(*) from user_roles where username = 'ida'").trim()).toBe("0");
  });

  test("one's own password must be typed, since saving it ends the session", async () => {
    const page = await site.open("#users?name=max", { user: "max" });
    await button(page, "Reset password").click();
    await page.getByLabel("New password", { exact: true }).fill("my-new-secret");
    await page.getByLabel("New password again").fill("my-new-secret");
    await expectAccessibleInBothLanguages(page);
    await toReview(page);
    await saveReview(page);
    await page.getByText("Your session has ended").waitFor();
    await logIn(page, "max", "my-new-secret");
    await heading(page, "max").waitFor();
  });

  test("console:read shows everything, and no control that edits", async () => {
    const page = await site.open("#users?name=rex", { user: "rex" });
    await page.locator(".session").waitFor();
    expect(await page.locator(".banner").innerText()).toMatch(/Read-only.*console:write/s);
    expect(await page.locator("main button").allInnerTexts()).toEqual(["Refresh"]);
    await page.getByRole("link", { name: "All users" }).click();
    await page.getByRole("table").waitFor();
    expect(await page.locator("main button").allInnerTexts()).toEqual(["Previous", "Next"]);
  });

  test("the screens and forms are accessible", async () => {
    const page = await site.open("#users", NARROW);
    async function checkForm(name) {
      await button(page, name).click();
      await page.locator("dialog:not(:has([aria-busy=true]))").waitFor();
      await expectAccessibleInBothLanguages(page);
      await page.keyboard.press("Escape");
      await soon(async () => expect(await page.locator(":focus").innerText()).toBe(name));
    }
    await page.getByRole("table").waitFor();
    await expectAccessibleInBothLanguages(page);
    for (const name of ["Add user", "Import CSV"]) await checkForm(name);
    await page.getByRole("link", { name: "ann" }).click();
    await page.locator(".session").first().waitFor();
    await expectAccessibleInBothLanguages(page);
    await checkForm("Change roles");
  });
});

test("the review never says nobody if something could not be compared", async () => {
  const ownRealm = CONFIG.replace("[users]", "own = com.example.OwnRealm\n[users]");
  const { url } = await kept(startConsole(workspace(ownRealm).path()));
  const page = await open(`${url}#users?name=bob`);
  await toggleRole(page, "staff");
  const said = await (await reviewOn(page)).innerText();
  expect(said).toMatch(/We cannot tell who gains or loses access.*What could not be compared.*OwnRealm/s);
  expect(said).not.toMatch(/nobody/i);
});

test("a Spring project opens read-only", async () => {
  const page = await open((await kept(startConsole(join(ROOT, "examples", "spring")))).url);
  await page.getByText("Read-only", { exact: true }).waitFor();
  await page.getByText("may be incomplete").click();
  await heading(page, "There are no users to show").waitFor();
  expect(await page.locator("main button").count()).toBe(0);
  await expectAccessibleInBothLanguages(page);
});
