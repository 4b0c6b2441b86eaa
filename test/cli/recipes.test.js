import Database from "better-sqlite3";
import { describe, expect, test } from "vitest";
import { cli, workspace } from "../support/workspace.js";

const PASSWORD = "päss 密";
const [NAME, SALT] = [
  ["--user", "Kim"],
  ["--salt", "0a1b2c3d"],
];
const BOTH = [...NAME, ...SALT];
const run = (args, stdin = PASSWORD) => cli(args, { stdin });
const json = async (args, stdin) => JSON.parse((await run([...args, "--json"], stdin)).stdout);

/** Made in Java, by Shiro's SimpleHash and the JDK's PBEWithMD5AndDES. */
const FROM_JAVA = [
  ["md5(username + password + salt)", BOTH, "3e3dc2f2ea7dbe745e94c481fb2fec8b"],
  ["base64(sha256(salt + password, 1024))", SALT, "yM0FAt+8++rv4mLy4gt0zx2doMBj+vNPYh3kfYN73yw="],
  ["upper(md5(md5(password) + salt))", SALT, "FC931AEB223DADAF4F208DCC46914431"],
  ["md5(unhex(md5(salt)) + password, 1024)", SALT, "df62b241acc2459d6c2f7c9cbcf33905"],
  ["salt + sha1(unhex(salt) + password, 1024)", SALT, "0a1b2c3d571a7578126bc6fe5571713469cd0e3235f43e0d"],
  [
    "base64(sha384(unbase64(salt) + password, 3))",
    SALT,
    "xRcUo6h8aeMvFVSSr+yECldRJXSYXCbzhxlE8P+WURtqaN5UJvhsi3jq7gJUFgC+",
  ],
  [
    "sha512(lower(username) + password, 2)",
    NAME,
    "aeec75f644c958cb4c5be5207bd709fdbc8f4b5bd3bbdccce3f795dd19d9ca82d1efa65ee11e5096ee52092532b60a68aa1a31210df43177c1d57e1071908d18",
  ],
  ["pbeWithMd5AndDes(username, password, salt)", BOTH, "f3104c410f2d6396", "secret"],
  ["password", [], PASSWORD],
];
/** Made by Bouncy Castle. */
const BCRYPT = "$2a$04$KBCwKxOzLha2MUDgW0PjXeCDkfSdwAC3L28PikhrBdocgPTGxUHN.";
const BCRYPT_OF_MD5 = "$2a$04$KBCwKxOzLha2MUDgW0PjXelFe1Y7ZOwnkj4VB8e65vmFfWiruVxtK";
const MD5 = FROM_JAVA[0][2];

test.for(FROM_JAVA)("%s is made, verified and guessed as Java has it", async ([recipe, flags, hash, password]) => {
  expect((await run(["hash", "--recipe", recipe, ...flags], password)).stdout).toBe(`${hash}\n`);
  expect((await run(["verify", hash, "--recipe", recipe, ...flags], password)).code).toBe(0);
  expect((await run(["verify", hash, "--recipe", recipe, ...flags], "wrong")).code).toBe(1);
  expect(await run(["verify", hash, "--guess", ...flags], password)).toMatchObject({ code: 0, stdout: `${recipe}\n` });
});

test.for([
  ["bcrypt", BCRYPT],
  ["bcrypt(md5(password))", BCRYPT_OF_MD5],
  ['"{bcrypt}" + bcrypt', `{bcrypt}${BCRYPT}`],
])("%s takes its cost and salt from the hash", async ([recipe, hash]) => {
  expect((await run(["verify", hash, "--recipe", recipe])).code).toBe(0);
  expect((await run(["verify", hash, "--recipe", recipe], "wrong")).code).toBe(1);
  expect((await json(["verify", hash, "--guess"])).recipe).toBe(recipe);
});

test("a constant may hold any punctuation, and is not shown", async () => {
  const recipe = " MD5( username+'a+b, (c)' + Password , 2 ) ";
  const { code, stdout } = await run(["verify", "0916a6819f38d6c13ab779aaac191335", "--recipe", recipe, ...NAME]);
  expect([code, stdout]).toEqual([0, expect.stringContaining('md5(username + "…" + password, 2)')]);
});

describe("hash", () => {
  test.for([
    "sha256(salt + password)",
    "sha1(unhex(salt) + password)",
    "sha1(unbase64(salt) + password)",
    "pbeWithMd5AndDes(username, password, salt)",
    "bcrypt(password + salt, 4)",
  ])("makes up a salt that %s accepts", async (recipe) => {
    const { hash, salt, line } = await json(["hash", "--recipe", recipe, ...NAME]);
    expect(line).toBeUndefined();
    expect((await run(["verify", hash, "--recipe", recipe, ...NAME, "--salt", salt])).code).toBe(0);
    expect((await run(["hash", "--recipe", recipe, ...NAME])).stderr).toMatch(/salt column: (?!undefined)\S{8}/);
  });

  test("writes bcrypt in the form that every Java library reads, and refuses what it would cut short", async () => {
    expect((await run(["hash", "--recipe", "bcrypt(password, 5)"])).stdout).toMatch(/^\$2a\$05\$.{53}\n$/);
    expect((await run(["hash", "--recipe", "bcrypt"], "x".repeat(73))).stderr).toContain("72 bytes");
  });

  test("--batch gives each row its own name and salt", async () => {
    const args = ["hash", "--batch", "-", "--recipe", FROM_JAVA[0][0]];
    const csv = `username,password,salt\nKim,${PASSWORD},0a1b2c3d\nlee,other,\n`;
    expect((await run(args, csv)).stdout).toMatch(
      new RegExp(`^username,hash,roles,salt\nKim,${MD5},,0a1b2c3d\nlee,\\w{32},,\\w{16}\n$`),
    );
    expect((await run([...args, "--dialect", "mysql"], csv)).code).toBe(2);
  });
});

test("-c uses the recipe of the realm's stand-in, without connecting", async () => {
  const space = workspace({
    "shiro.ini": "[main]\nshop = com.example.ShopRealm\nsecurityManager.realms = $shop\n",
    ".shirorc": `[realm shop]
database = mysql://shop@127.0.0.1:1/shop
password-query = select password, salt from accounts where name = ?
roles-query = none
permissions-query = none
recipe = md5(username + password + salt)
`,
  });
  const stdin = PASSWORD;
  expect((await space.run(["hash", ...BOTH], { stdin })).stdout).toBe(`${MD5}\n`);
  expect((await space.run(["verify", MD5, ...BOTH], { stdin })).code).toBe(0);
});

describe("verify", () => {
  test("is unknown without the name or salt that the recipe uses", async () => {
    for (const flags of [NAME, SALT])
      expect((await run(["verify", MD5, "--recipe", FROM_JAVA[0][0], ...flags])).code).toBe(3);
  });

  test.for([
    [MD5.toUpperCase(), "md5(password)", "upper()"],
    [MD5, "sha1(password)", "40 characters of lower-case hex"],
    [MD5, "bcrypt", "a bcrypt hash"],
  ])("says why %s cannot come from %s", async ([hash, recipe, words]) => {
    expect(await run(["verify", hash, "--recipe", recipe])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(words),
    });
  });

  test("refuses a stored bcrypt cost past the limit", async () => {
    expect((await run(["verify", BCRYPT.replace("04", "31"), "--recipe", "bcrypt"])).stderr).toContain("cost limit");
  });

  test("--guess says what it tried, and what it lacked", async () => {
    const { code, stdout } = await run(["verify", MD5, "--guess", ...NAME, "--json"]);
    const { recipe, tried, reasons } = JSON.parse(stdout);
    expect([code, recipe, tried]).toEqual([1, null, ["clear text", "md5"]]);
    expect(reasons.map((reason) => reason.code)).toEqual(["no-recipe", "no-salt"]);
    expect(stdout).not.toContain(PASSWORD);
  });

  test("--guess finds a salt inside the hash, and more iterations when asked to", async () => {
    expect((await json(["verify", FROM_JAVA[4][2], "--guess"])).recipe).toBe(FROM_JAVA[4][0]);
    const { hash } = await json(["hash", "--recipe", "sha256(password, 5000)"]);
    expect((await json(["verify", hash, "--guess", "-i", "6000"])).recipe).toBe("sha256(password, 5000)");
  });
});

test.for([
  ["md5(username + salt)", "does not use the password"],
  ["md5(password", "closing ) where it ends"],
  ["md5(password + S3CR3T)", "unknown word at character 16"],
  ['md5(password + "S3CR3T)', "never closed at character 16"],
  ["md5(password, salt)", "number of at least 1 at character 15"],
  ["md5(password) salt", "character 15"],
  ["md6(password)", "unknown function at character 1"],
  ["md5", "Write md5(password)"],
  ["", "where it ends"],
  ["md5(bcrypt(password))", "last step"],
  ["unhex(md5(password))", "gives bytes"],
  ["md5(md5(password, 6000000), 6000000)", "cost limit"],
  ["bcrypt(password, 17)", "limit of 16"],
  [`${"hex(".repeat(40)}password${")".repeat(40)}`, "nests more than"],
  ["md5(username + password)", "--user"],
  ["md5(password)", "does not use a salt", ...SALT],
  ["md5(unhex(salt) + password)", "as hex", "--salt", "xyz"],
  ["md5(password)", "cannot be used with", "--iterations", "2"],
])("%s is refused: %s", async ([recipe, words, ...flags]) => {
  const { code, stdout, stderr } = await run(["hash", "--recipe", recipe, ...flags]);
  expect([code, stdout, stderr]).toEqual([2, "", expect.stringContaining(words)]);
  expect(stderr).not.toContain("S3CR3T");
});

test("a login hashes the name as it was typed, unless the query selects the stored one", async () => {
  const space = workspace("[main]\nshop = com.example.ShopRealm\nsecurityManager.realms = $shop\n");
  const database = new Database(space.path("shop.db"));
  database.exec(`create table accounts (name text collate nocase, hash text, salt text);
    insert into accounts values ('Kim', '${MD5}', '0a1b2c3d'), ('lee', '${MD5}', null)`);
  database.close();
  const logIn = (name, columns) => {
    const queries = `password-query = select ${columns} from accounts where name = ?\nroles-query = none\npermissions-query = none`;
    space.write(".shirorc", `[realm shop]\ndatabase = shop.db\n${queries}\nrecipe = ${FROM_JAVA[0][0]}\n`);
    return space.run(["login", name], { stdin: PASSWORD });
  };
  expect((await logIn("Kim", "hash, salt")).code).toBe(0);
  expect(await logIn("KIM", "hash, salt")).toMatchObject({ code: 1, stdout: expect.stringContaining("third column") });
  expect((await logIn("KIM", "hash, salt, name")).code).toBe(0);
  expect(await logIn("lee", "hash, salt")).toMatchObject({ code: 3, stdout: expect.stringContaining("COALESCE") });
});
