import { truncateSync } from "node:fs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { ACCOUNTS, workspace } from "../../support/workspace.js";

const TEXT = "[users]\n# für José\nJosé = pw, staff\n[roles]\nstaff = doc:read\n";
const ASK = ["check-perm", "José", "doc:read", "--shiro", "2"];
const ANSWER =
  "ALLOW  doc:read for José\n  shiro.ini:3  José has role staff\n  shiro.ini:5  role staff grants doc:read\n";

test.each([["\r\n"], ["\r"]])("line ends %j make no difference", async (end) => {
  expect(await workspace(TEXT.replaceAll("\n", end)).run(ASK)).toEqual({ code: 0, stdout: ANSWER, stderr: "" });
});

test.each([
  ["utf-8", true, "byte-order mark"],
  ["utf-16le", true, "UTF-16LE"],
  ["utf-16be", true, "UTF-16BE"],
  ["utf-16le", false, "UTF-16LE"],
  ["utf-16be", false, "UTF-16BE"],
  ["utf-32le", true, "UTF-32LE"],
])("%s (mark: %s) gives the clean file's answer, with a warning", async (encoding, addBOM, cause) => {
  const result = await workspace(iconv.encode(TEXT, encoding, { addBOM })).run(ASK);
  expect(result).toEqual({
    code: 0,
    stdout: ANSWER,
    stderr: expect.stringMatching(new RegExp(`^warning: shiro.ini:1: .*${cause}.*Shiro`)),
  });
});

test("bytes that are not UTF-8 do no harm in a comment", async () => {
  const bytes = Buffer.concat([
    iconv.encode("# 用户 \n", "gbk"),
    Buffer.from([0x3b, 0x85, 0xff, 0x0a]),
    Buffer.from(TEXT),
  ]);
  expect(await workspace(bytes).run(ASK)).toMatchObject({ code: 0, stderr: "" });
});

test("in a key they are refused by line, until --encoding says what they are", async () => {
  const space = workspace(iconv.encode(TEXT, "windows-1252"));
  expect(await space.run(ASK)).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(/shiro.ini:3:4: .*not UTF-8\n.*--encoding/),
  });
  expect(await space.run([...ASK, "--encoding", "windows-1252"])).toEqual({
    code: 0,
    stdout: ANSWER,
    stderr: expect.stringContaining("shiro.ini:3: Shiro reads the file as UTF-8"),
  });
  expect(await space.run([...ASK, "--encoding", "ascii"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("not ASCII"),
  });
  expect(await space.run([...ASK, "--encoding", "klingon"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("unknown encoding"),
  });
});

test.each([
  ["[Users]\ncat = pw\n", /shiro.ini:7: Shiro ignores \[Users\]: .*case-sensitive. Write \[users\]/],
  ["[user]\ncat = pw\n", /shiro.ini:7: Shiro ignores \[user\].*Write \[users\]/],
  ["[users]\ndan = pw\n", /shiro.ini:7: this \[users\] replaces the one on line 1/],
  ["[users] # more\ncat = pw\n", /shiro.ini:7: \[users\] is no header/],
  ["editor\u00a0= x\n", /shiro.ini:7: this line has a no-break/],
  ["staff = x\n", /shiro.ini:7: staff is set again.*line 6/],
  ["[urls]\n/** = authc, \\\n", /shiro.ini:8: Shiro drops this entry/],
  ["[main]\nssl.enabled = true # on\n", /shiro.ini:8: ssl.enabled is not true or false, so Shiro silently takes false/],
  ["[main]\nshiro.loginURL = /in\n", /shiro.ini:8: Shiro ignores this line.*Did you mean loginUrl/],
])("what Shiro silently drops is dropped, with its cause on stderr: %j", async (more, cause) => {
  const result = await workspace(ACCOUNTS + more).run(["login", "cat"], { stdin: "pw" });
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(cause) });
});

test("a file past 64 MiB is refused, and one of just that size is read", async () => {
  const space = workspace();
  space.write("shiro.ini", Buffer.concat([Buffer.from(ACCOUNTS), Buffer.alloc(64 * 2 ** 20 - ACCOUNTS.length, "#")]));
  expect((await space.run(["check-role", "bob", "staff"])).code).toBe(0);
  truncateSync(space.path(), 64 * 2 ** 20 + 1);
  expect(await space.run(["check-role", "bob", "staff"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("limit of 64 MiB"),
  });
});

test("a missing file and a folder are each named for what they are", async () => {
  const space = workspace({ "conf/x": "" });
  expect(await space.run(["show"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("shiro.ini: no such file"),
  });
  expect(await space.run(["show", "-c", space.path("conf")])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("is a directory"),
  });
});

test("more than 250,000 rules are refused", async () => {
  const rules = (count) => `[urls]\n${Array.from({ length: count }, (_, i) => `/${i} = anon\n`).join("")}`;
  const code = async (count) => (await workspace(rules(count)).run(["check-url", "/1", "--shiro", "2"])).code;
  expect([await code(250_000), await code(250_001)]).toEqual([0, 2]);
});
