import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { expectAccessibleInBothLanguages, useBrowser } from "../support/console.js";
import { ACCOUNTS, ROOT, workspace } from "../support/workspace.js";

const open = useBrowser();

const RULES = `[urls]
/static/** = anon
/logout = logout
/admin/** = authc, roles[admin]
/admin/health = anon
/pay/** = ssl, authc
/w/** = perms[wiki:edit]
/partner/** = sso
/broken = port[abc]
/** = authc
`;
const CONFIG = `[main]\nsso = com.acme.Sso\n${ACCOUNTS}${RULES}`;

async function openReport(space, flags = [], options = {}) {
  await space.run(["report", "-o", space.path("review.html"), ...flags]);
  return open(pathToFileURL(space.path("review.html")).href, options);
}

/** The text of the answer, once its heading shows what was typed. */
async function lookUp(page, text) {
  await page.getByLabel("A user, a role or a URL").fill(text);
  const answer = page.getByRole("article").filter({ has: page.getByRole("heading", { name: text }) });
  return (await answer.innerText()).replace(/\s+/g, " ");
}

const textOf = async (locator) => (await locator.innerText()).replace(/\s+/g, " ");
const rowOf = (page, section, name) =>
  textOf(page.locator(`#${section} tbody tr`).filter({ has: page.locator("th").getByText(name, { exact: true }) }));

test("it opens with a summary, and marks the rules that do not simply allow or deny", async () => {
  const page = await openReport(workspace(CONFIG));
  const summary = await textOf(page.locator("#summary"));
  expect(summary).toMatch(/What was read .*shiro\.ini .*2\.2 .*iniRealm .*2 users/);
  expect(summary).toMatch(/What could not be seen sso is com\.acme\.Sso/);
  expect(summary).toMatch(/Allowed \/static\/\*\* .*Unknown \/partner/);
  expect(summary).toMatch(/widest access .* ann admin Holds every permission/);
  expect(await page.locator("time").getAttribute("datetime")).toMatch(/^\d{4}-/);
  expect(await rowOf(page, "rules", "/logout")).toContain("Logs out For every visitor");
  expect(await rowOf(page, "rules", "/admin/health")).toMatch(/Never used Earlier rules .*\/admin\/\*\*/);
  expect(await rowOf(page, "rules", "/broken")).toMatch(/Broken .*not one port number/);
  expect(await rowOf(page, "rules", "/pay/**")).toContain("Anyone who is logged in only over https");
});

test("it looks up a URL, a user and a role, in both languages and on a narrow window", async () => {
  const page = await openReport(workspace(CONFIG), [], { viewport: { width: 375, height: 700 } });
  expect(await lookUp(page, "/pay/1")).toMatch(/Redirected .*https:\/\/localhost\/pay\/1/);
  expect(await lookUp(page, "/partner/1")).toMatch(/Unknown: .*shiro-cli check-url -c \S+ '\/partner\/1'/);
  expect(await lookUp(page, "/admin/%ff")).toMatch(/Denied .*not printable ASCII/);
  expect(await lookUp(page, "http://a b/")).toContain("the host or port is malformed");
  expect(await lookUp(page, "https://host/%61dmin/users/7?a=b")).toMatch(/roles\[admin\].* Allowed 1 user ann /);
  await page.getByRole("article").getByRole("link", { name: "bob" }).click();
  await page.getByText(/bob has staff \(.*:5\), not admin/).waitFor();
  await expectAccessibleInBothLanguages(page);
  expect(await lookUp(page, "staff")).toContain("Members · 1 user bob");
  expect(await lookUp(page, "bob")).toMatch(/\/w\/\*\* .* Allowed staff grants wiki:read,edit .*Does not get in/);
  await expectAccessibleInBothLanguages(page);
});

test("names stay text, and the file holds no secret and names nobody's weak password", async () => {
  const hostile = "</script><img/src=//example.invalid/x/onerror=alert(1)>";
  const users = `${hostile.replaceAll("=", "\\=")} = x-secret\ncat = letmein\ndan = $argon2id$v=19$m=9,t=1,p=4$salt-secret$x\n`;
  const space = workspace({
    "shiro.ini": `${ACCOUNTS.replace("[roles]", `${users}[roles]\nldap.systemPassword = y-secret`)}[urls]\n/** = authc\n`,
    ".shirorc": "[lint]\nclear-text-password = error\n",
  });
  const page = await openReport(space);
  expect(await lookUp(page, hostile)).toContain(`User ${hostile}`);
  expect(space.read("review.html")).not.toMatch(/-secret|letmein|(ann|cat)'s password/);
  // The script has this sentence in every report, as a pattern for its translation.
  expect(await page.locator("#data").textContent()).not.toContain("first that anyone would try");
});

test("a disabled account is marked, and holds no access", async () => {
  const space = workspace(CONFIG.replace("ann-secret", `!disabled:1:${"r".repeat(24)}:ann-secret`));
  const page = await openReport(space);
  expect(await lookUp(page, "ann")).toMatch(/^User ann Disabled .* cannot log in/);
  expect(await rowOf(page, "rules", "/admin/**")).toContain("0 users with the role admin");
  expect(space.read("review.html")).not.toMatch(/!disabled:\d/);
  expect((await space.run(["report", "--format", "csv"])).stdout).toContain("user,ann,admin,allow,allow,deny,deny");
});

test("a project's routes can be searched, and say what they need", async () => {
  const page = await openReport(workspace(), ["-c", join(ROOT, "examples", "museum")]);
  await page.getByLabel("Filter: Routes").fill("budget:edit");
  await page.locator("#routes").getByText("contain “budget:edit”").waitFor();
  const row = await textOf(page.locator("#routes tbody tr"));
  expect(row).toMatch(/^POST \/office\/budget .*Needs: role curator and permission budget:edit/);
});

test("5,000 users are grouped, can each be found, and print on a few pages that say what they leave out", async () => {
  const users = Array.from({ length: 5000 }, (_, i) => `user${i} = pw-${i}, role${i % 50}\n`).join("");
  const rules = Array.from({ length: 50 }, (_, i) => `/area${i}/** = authc, roles[role${i}]\n`).join("");
  const page = await openReport(workspace(`[users]\n${users}[urls]\n${rules}/** = authc\n`));
  expect(await textOf(page.locator("#summary"))).toContain("Users 5,000 in 50 groups");
  expect(await textOf(page.locator("#findings"))).toContain("stored as clear text 5,000 findings");
  const pdf = (await page.pdf({ format: "A4" })).toString("latin1");
  expect(pdf.match(/\/Type \/Page\b/g).length).toBeLessThan(15);
  expect(await lookUp(page, "user4999")).toMatch(
    /99 other users have the same access .*\/area49\/\*\* .*Does not get in/,
  );
  await page.emulateMedia({ media: "print" });
  expect(await page.locator("#rules tbody tr:visible").count()).toBe(51);
  expect(await textOf(page.locator("#groups"))).toContain("10 more are not printed");
});
