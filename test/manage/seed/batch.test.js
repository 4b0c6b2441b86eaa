import { existsSync, statSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { parse } from "csv-parse/sync";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { ACCOUNTS, cli, SHIRO, workspace } from "../../support/workspace.js";

const MATCHER = `[main]\nm = ${SHIRO}authc.credential.PasswordMatcher\niniRealm.credentialsMatcher = $m\n[users]\n`;
const PLAIN = 'username,password,roles\nzoë,"p,w""1","staff,editor"\nbob,007,\n';

function seeding(csv) {
  const space = workspace({ "people.csv": csv });
  return { ...space, seed: (...args) => cli(["hash", "--cost", "4", "--batch", space.path("people.csv"), ...args]) };
}

test.each([
  ["plainly", PLAIN],
  ["with a BOM and CRLF", `\ufeff${PLAIN.replaceAll("\n", "\r\n")}`],
  ["with CR", PLAIN.replaceAll("\n", "\r")],
  ["with semicolons", 'Benutzername;Passwort;Rollen\nzoë;"p,w""1";staff,editor\nbob;007;\n;;\n'],
  [
    "as Unicode text",
    iconv.encode('\ufeffUser Name\tPassword\tRoles\nzoë\t"p,w""1"\tstaff; editor\nbob\t007\n', "utf-16le"),
  ],
  ["with sep=", 'sep=|\nusername|password|roles\nzoë|"p,w""1"|staff,editor\nbob|007|\n'],
  ["with a title and other columns", 'Staff,,,\n\nroles,note,password,login\nstaff|editor,x,"p,w""1",zoë\n,y,007,bob'],
  ["without headings", 'zoë,"p,w""1",staff,editor\nbob,007\n'],
])("a CSV saved %s gives lines that log in", async (_, csv) => {
  const space = seeding(csv);
  const { code, stdout } = await space.seed();
  expect(code).toBe(0);
  expect(stdout).toMatch(/^zoë = \S+, staff, editor\nbob = \S+\n$/);
  space.write("shiro.ini", MATCHER + stdout);
  expect(await space.verdict({ user: "zoë", password: 'p,w"1' })).toBe("allow");
  expect(await space.verdict({ user: "bob", password: "007" })).toBe("allow");
});

test("a legacy encoding is refused until it is named", async () => {
  const space = seeding(iconv.encode(PLAIN, "windows-1252"));
  expect((await space.seed()).stderr).toMatch(/people.csv:2.*\n.*--encoding/);
  expect((await space.seed("--encoding", "windows-1252")).stdout).toMatch(/^zoë/);
});

test("every bad row is named, no password is shown, and nothing is written", async () => {
  const rows = [
    "ann,hunter1,",
    "ann,hunter2,",
    "cy,,",
    ",hunter3,",
    "di,hun,ter,4",
    "ed,1.2E+11,",
    `fay,${"h".repeat(73)},`,
  ];
  const space = seeding(`username,password,roles\n${rows.join("\n")}\n`);
  const { code, stdout, stderr } = await space.seed("-o", space.path("out.ini"));
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect([...stderr.matchAll(/people.csv:(\d+)/g)].map(([, line]) => Number(line))).toEqual([3, 4, 5, 6, 7, 8]);
  expect(stderr).not.toMatch(/hunter|hashed/);
  expect(existsSync(space.path("out.ini"))).toBe(false);
});

test("the order is kept across threads, and each hash belongs to its row", async () => {
  const names = Array.from({ length: 40 }, (_, i) => `u${(i * 7) % 40}`);
  const { stdout, stderr } = await seeding(names.map((name) => `${name},pw-${name}\n`).join("")).seed("--json");
  const accounts = JSON.parse(stdout);
  expect(accounts.map((account) => account.username)).toEqual(names);
  expect(stderr).toContain("hashed 40 of 40");
  for (const { username, hash } of accounts)
    expect((await cli(["verify", hash], { stdin: `pw-${username}` })).code).toBe(0);
});

test("generated passwords go to a private file of their own, and never replace one", async () => {
  const space = seeding("username,password\nann,\nbob,given\n");
  const args = ["--generate", "--passwords-out", space.path("pw.csv")];
  space.write("shiro.ini", MATCHER + (await space.seed(...args)).stdout);
  const [{ username, password }, ...others] = parse(space.read("pw.csv"), { columns: true });
  expect(others).toEqual([]);
  expect(await space.verdict({ user: username, password })).toBe("allow");
  expect(statSync(space.path("pw.csv")).mode & 0o777).toBe(0o600);
  expect((await space.seed(...args)).code).toBe(2);
  expect(space.read("pw.csv")).toContain(password);
});

test("the input is never the output", async () => {
  const space = seeding(PLAIN);
  expect((await space.seed("-o", space.path("people.csv"), "--force")).code).toBe(2);
  expect(space.read("people.csv")).toBe(PLAIN);
});

test("CSV output keeps a name from running as a formula", async () => {
  const { stdout } = await seeding("username,password\n=cmd(),pw\n").seed("--output-format", "csv");
  expect(parse(stdout, { columns: true })).toMatchObject([{ username: "'=cmd()" }]);
});

test("SQL output adds to an exported database, and names stay text", async () => {
  const name = "o'x\\'); drop table users; --";
  const space = seeding(`username,password,roles\n${name},pw,staff|new\n`);
  space.write("shiro.ini", ACCOUNTS);
  await space.run(["export-sqlite", space.path("realm.db")]);
  new Sqlite(space.path("realm.db")).exec((await space.seed("--output-format", "sql")).stdout).close();
  const config = space.path("realm.db");
  expect(await space.verdict({ config, user: name, password: "pw" })).toBe("allow");
  expect(await space.verdict({ config, user: name, permission: "doc:read" })).toBe("allow");
});

test("reads stdin, with a salt for each row", async () => {
  const args = ["hash", "--batch", "-", "--algorithm", "md5", "--format", "hex", "--json"];
  const [{ hash }] = JSON.parse((await cli(args, { stdin: "username,password,salt\nann,bc,a\n" })).stdout);
  expect(hash).toBe("900150983cd24fb0d6963f7d28e17f72");
});

test.each([
  ["user1,pass1,admin\nuser2,pass2,staff\n", { user1: ["admin"], user2: ["staff"] }],
  ["User ID,Username,Password,Group,Roles\n1,ann,pw,g,admin\n", { ann: ["admin"] }],
  ["username,Initial Password,role1,role2\nann,pw,a,b\n", { ann: ["a", "b"] }],
  ['username, password, User Roles\nann, "p,w", "a, b"\n', { ann: ["a", "b"] }],
])("no account or role of %j is lost", async (csv, expected) => {
  const accounts = JSON.parse((await seeding(csv).seed("--json")).stdout);
  expect(Object.fromEntries(accounts.map(({ username, roles }) => [username, roles]))).toEqual(expected);
});

test("what is passed over is named", async () => {
  expect((await seeding("username,password,team\nann,pw,x\n").seed()).stderr).toContain("ignoring the columns team");
  expect((await seeding("admin,admin123,admin\nuser,password,staff\nbob,pw,staff\n").seed()).code).toBe(2);
});

const ROWS = "\nann,hunter2,staff\nbob,s3cr3t,admin\n";
const rolesIn = ({ stdout }) => Object.fromEntries(JSON.parse(stdout).map(({ username, roles }) => [username, roles]));

test.each([
  "Login ID,Initial Password,Access Level",
  "Staff list\nLogin ID,Initial Password,Access Level",
  "password,roles",
  "Password 1,Role 1",
  "Employee,Secret,Team",
  "Username,Secret,Roles",
  "Kürzel,Geheimnis,Stufe",
  "логин,пароль,роли",
  "uid,pw,groups",
  "emp_no,pwd,grp",
  "user_id,password_plain,access",
  "col1,col2,col3",
  "user,hunter1,role1",
  "guest,password,user",
])("the first row %j is refused, and no cell is shown", async (heading) => {
  const { code, stdout, stderr } = await seeding(heading + ROWS).seed("--generate");
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(/^error: \S+people.csv:\d: this row looks like headings.*\n.*--columns.*--no-header\n$/);
  expect(stderr).not.toMatch(/hunter|s3cr3t/);
});

test.each(["cy,pw,user", "Admin,admin123,admin", "guest,secret,guest", "cy,cy-password,staff", "user1,pass1,role1"])(
  "the first row %j is an account",
  async (row) => {
    expect(Object.keys(rolesIn(await seeding(row + ROWS).seed("--json")))).toEqual([row.split(",")[0], "ann", "bob"]);
  },
);

test.each([
  [`Login ID,Initial Password,Access Level${ROWS}`, "username,password,roles"],
  [ROWS, "username,password,roles"],
  [`a,b,c${ROWS}`, "username,password,roles --header"],
  ["1;staff;hunter2;ann\n2;admin;s3cr3t;bob\n", "-,roles,password,username"],
  ["Name,Login ID,Password,A,B\nAnn Lee,ann,hunter2,staff,\nBob Roe,bob,s3cr3t,,admin\n", ",user,password,role,role"],
])("%j is read with --columns %s", async (csv, flags) => {
  const result = await seeding(csv).seed("--json", "--columns", ...flags.split(" "));
  expect(rolesIn(result)).toEqual({ ann: ["staff"], bob: ["admin"] });
  expect((await cli(["verify", JSON.parse(result.stdout)[0].hash], { stdin: "hunter2" })).code).toBe(0);
});

test("a row that --columns skips as headings is named, and --no-header keeps it", async () => {
  const { seed } = seeding(`guest,password,guest${ROWS}`);
  expect((await seed("--columns", "username,password,roles")).stderr).toMatch(/people.csv:1: .* is skipped/);
  expect(Object.keys(rolesIn(await seed("--no-header", "--json")))).toEqual(["guest", "ann", "bob"]);
});

test.each([
  ["password,roles\nhunter2,staff\n", "username,password", /column 1 says that it holds passwords/],
  [ROWS, "username,password", /more cells than --columns names/],
  [ROWS, "usrname,password,roles", /Did you mean username/],
  [ROWS, "-,password,roles", /no username/],
  [ROWS, "username,password,password", /repeats/],
])("%j with --columns %s is refused", async (csv, columns, message) => {
  const { code, stdout, stderr } = await seeding(csv).seed("--columns", columns);
  expect({ code, stdout, stderr }).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
  expect(stderr).not.toContain("hunter2");
});
