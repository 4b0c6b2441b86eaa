import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { createSecurity } from "../../src/sessions.ts";
import { DATABASE_PASSWORD, startDatabases } from "../conformance/databases/servers.js";
import { forVersion, MAJORS, readScenarios } from "../conformance/scenarios.js";
import { ROOT, SHIRO, spawnCli, workspace } from "../support/workspace.js";

let servers;
beforeAll(async () => {
  servers = await startDatabases();
});
afterAll(() => servers?.remove());

/** For the questions of a file on which Shiro does not start. */
const NO_START = { verdict: "error", exception: "ConfigurationException" };
const lines = (stdout) => stdout.trimEnd().split("\n").map(JSON.parse);
const example = (name) => readFileSync(join(ROOT, "examples/own-tables", name), "utf8");

/** A JdbcRealm on a pool. The URL is on line 3, the password on line 5, and `more` starts on line 9. */
function realmOn(url, more = "", shirorc = "") {
  const ini = `[main]
ds = com.zaxxer.hikari.HikariDataSource
ds.jdbcUrl = ${url}
ds.username = app
ds.password = <password>
realm = ${SHIRO}realm.jdbc.JdbcRealm
realm.dataSource = $ds
realm.permissionsLookupEnabled = true
${more}
`;
  return connected({ "shiro.ini": ini, ".shirorc": shirorc });
}

function connected(files) {
  const space = workspace(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, servers.withAddresses(text)])),
  );
  const run = async (args, options) => {
    const result = await space.run([...args, "--connect"], options);
    expect(result.stdout + result.stderr).not.toContain(DATABASE_PASSWORD);
    return result;
  };
  const askAll = async (questions, env) =>
    lines((await run(["batch"], { stdin: questions.map((one) => JSON.stringify(one)).join("\n"), env })).stdout);
  const logIn = async (user, password = "pw", env = {}) =>
    JSON.parse((await run(["login", user, "--json"], { stdin: password, env })).stdout);
  return { ...space, run, askAll, logIn, ask: async (question, env) => (await askAll([question], env))[0] };
}

const failedStep = ({ steps }) => steps.find(({ outcome }) => outcome === "failed");

/** The port of a server that takes connections and does `act` to them. */
async function mockServer(act) {
  const server = createServer((socket) => act(socket.on("error", () => undefined))).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close());
  return server.address().port;
}

describe.each([
  { name: "mariadb", scheme: "jdbc:mariadb", verified: "sslMode=verify-full", sleep: "sleep(5) = 0" },
  { name: "postgres", scheme: "jdbc:postgresql", verified: "sslmode=verify-full", sleep: "pg_sleep(5) is not null" },
])("$name", ({ name, scheme, verified, sleep }) => {
  const url = `${scheme}://<${name}>/shop`;
  const sql = (text) =>
    servers[name].sql(`${name === "mariadb" ? "use shop;" : "\\connect shop\nset role app;"}\n${text}`);

  test.each(MAJORS)("agrees with Shiro %i", async (shiro) => {
    // Each scenario costs a connection, so one that is only about the driver or the pool is replayed for one version.
    const isAboutShiro = ({ name, questions }) =>
      /^(odd-names|salt-)/.test(name) || questions.some(({ answer }) => forVersion(answer, shiro) !== answer);
    const recorded = readScenarios(join(ROOT, `test/conformance/databases/${name}.jsonl`));
    const scenarios = shiro === 2 ? recorded : recorded.filter(isAboutShiro);
    const space = connected(Object.fromEntries(scenarios.map(({ name, ini }) => [`${name}.ini`, ini])));
    const cases = scenarios.flatMap(({ name, questions }) =>
      questions.map(({ ask, answer }) => ({ name, ask, recorded: forVersion(answer, shiro) ?? NO_START })),
    );
    const answers = await space.askAll(
      cases.map(({ name, ask }) => ({ config: space.path(`${name}.ini`), shiro, ...ask })),
    );

    // Shiro throws where a query or the connection fails. We then never answer, since that may be an outage.
    const agrees = ({ verdict, exception }, ours) =>
      ours.verdict === verdict ||
      (/^(Authentic|Authoriz|Configur)ationException$/.test(exception) &&
        ours.verdict === "unknown" &&
        ours.reasons.some(({ code }) =>
          /^(query-failed|refused-query|unavailable|unknown-(property|setting))$/.test(code),
        ));
    const results = cases.map((item, i) => ({ ...item, ours: answers[i] }));
    expect(results.filter(({ recorded, ours }) => !agrees(recorded, ours)).slice(0, 8)).toEqual([]);
  });

  test("login names each step and its line", async () => {
    const { verdict, steps } = await realmOn(`${url}?${verified}`, "", "[servers]\nca = <ca>").logIn("kim");
    expect(verdict).toBe("allow");
    expect(steps.slice(0, 6).map(({ code, outcome, line }) => `${code} ${outcome} ${line}`)).toEqual([
      "connection ok 3",
      "tls ok 3",
      "database-login ok 4",
      "password-query ok 6",
      "roles-query ok 6",
      "permissions-query ok 6",
    ]);
  });

  test.each([
    ["a wrong password for the database", url, "ds.password = wrong", "database-login", 9, /refuses the login of app/],
    ["a database that does not exist", `${url}s`, "", "database-login", 3, /no database shops/],
    ["an unknown authority", `${url}?${verified}`, "", "tls", 3, /not trusted/],
    [
      "a wrong column",
      url,
      "realm.authenticationQuery = select pass from users where username = ?",
      "password-query",
      9,
      /pass/,
    ],
  ])("login stops at %s", async (_, address, more, code, line, message) => {
    const answer = await realmOn(address, more).logIn("kim");
    expect(answer.verdict).toBe("unknown");
    expect(failedStep(answer)).toMatchObject({ code, line, message: expect.stringMatching(message) });
  });

  test("a tunnel is checked against the host that the application names", async () => {
    const [listed, unlisted] = [`<${name}>`, `localhost:<${name}-port>`];
    const through = (host, tunnel) =>
      realmOn(
        `${scheme}://${host}/shop?${verified}`,
        "",
        `[servers]\nca = <ca>\n[addresses]\n${host} = ${tunnel}`,
      ).logIn("kim");
    expect((await through(listed, unlisted)).verdict).toBe("allow");
    expect(failedStep(await through(unlisted, listed)).message).toBe("the database's certificate is not for localhost");
    const weaker = `[addresses]\nds = ${url}?${verified.replace("verify-full", "disable")}`;
    expect(failedStep(await realmOn(`${url}?${verified}`, "", weaker).logIn("kim")).code).toBe("tls");
  });

  test("a JNDI name gets its address from .shirorc, with any password in a variable", async () => {
    const password = "a#b;c?d&e=f@g/h%+ i";
    servers[name].sql(
      name === "mariadb"
        ? `create user odd@'%' identified by '${password}'; grant select on shop.* to odd@'%'`
        : `create role odd login password '${password}' in role app`,
    );
    const space = connected({
      "shiro.ini": `[main]\nds = ${SHIRO}jndi.JndiObjectFactory\nds.resourceName = java:comp/env/jdbc/shop\nrealm = ${SHIRO}realm.jdbc.JdbcRealm\nrealm.dataSource = $ds\n`,
      ".shirorc": `[addresses]\njdbc/shop = ${url}?user=odd&password=\${SECRET}`,
    });
    expect((await space.logIn("kim", "pw", { SECRET: password })).verdict).toBe("allow");
    expect((await space.ask({ user: "kim", role: "staff" })).reasons.at(-1).message).toBe(
      "the variable SECRET is not set",
    );
  });

  test("the next host is tried, and a server that is down or slow gives no answer", async () => {
    const [closing, silent] = [
      await mockServer((socket) => socket.destroy()),
      await mockServer((socket) => socket.resume()),
    ];
    const question = { user: "kim", role: "staff" };
    const brief = "[servers]\ntimeout = 0.3";
    expect((await realmOn(`${scheme}://127.0.0.1:${closing},<${name}>/shop`).ask(question)).verdict).toBe("allow");
    const slow = `realm.userRolesQuery = select role_name from user_roles where username = ? and ${sleep}`;
    for (const space of [realmOn(`${scheme}://127.0.0.1:${silent}/shop`, "", brief), realmOn(url, slow, brief)])
      expect(await space.ask(question)).toMatchObject({ verdict: "unknown", reasons: [{}, { code: "unavailable" }] });
  });

  test("no query can write", async () => {
    const file = join(servers.folder, "written");
    const body = "begin delete from user_roles where username = who; return 'staff'; end";
    sql(
      name === "mariadb"
        ? `delimiter //\ncreate function forget(who text) returns text ${body}//`
        : `create function forget(who text) returns text language plpgsql as $$ ${body} $$`,
    );
    const before = sql("select count(*) from user_roles");
    for (const query of [
      "select forget(?)",
      "delete from user_roles where username = ? returning role_name",
      "with gone as (delete from user_roles where username = ? returning role_name) select * from gone",
      "select ?; commit; delete from user_roles",
      `select ? into outfile '${file}'`,
    ])
      expect((await realmOn(url, `realm.userRolesQuery = ${query}`).ask({ user: "kim", role: "staff" })).verdict).toBe(
        "unknown",
      );
    expect([sql("select count(*) from user_roles"), existsSync(file)]).toEqual([before, false]);
  });

  test("a result that is too large is an error, and a time as text is unknown", async () => {
    const withRoles = (query) => realmOn(url, `realm.userRolesQuery = ${query}`).ask({ user: "kim", role: "staff" });
    const large = await withRoles("select repeat('x', 4000000) from users where username <> ?");
    expect(large).toMatchObject({ verdict: "error", reasons: [{ code: "result-too-large" }] });
    expect((await withRoles("select now() from users where username = ?")).reasons.at(-1).code).toBe("unknown-value");
  });

  test.each([
    ["the same collation", "", name === "mariadb" ? ["lee"] : ["LEE"]],
    ["other collations", name === "mariadb" ? "ds.catalog = other" : "ds.schema = other", ["KIM"]],
  ])("who-can lists the default tables under %s", async (_, more, admins) => {
    const { stdout } = await realmOn(url, more).run(["who-can", "--role", "admin"]);
    expect(stdout.match(/^(lee|kim)\b/gim)).toEqual(admins);
  });

  test("a realm's own query is listed only through a users query", async () => {
    const own = "realm.authenticationQuery = select password from users where lower(username) = lower(?)";
    const unlisted = await realmOn(url, own).run(["who-can", "--role", "staff"]);
    expect(unlisted).toMatchObject({ code: 3 });
    expect(unlisted.stdout + unlisted.stderr).toContain("users-query");
    const section = "[realm realm]\nusers-query = select username from users where username in ('kim', '张三')";
    const listed = await realmOn(url, own, section).run(["who-can", "--role", "staff"]);
    expect([listed.code, listed.stdout.match(/^(kim|张三)/gm)]).toEqual([0, ["kim", "张三"]]);
  });

  test("a users-query that selects something other than names does not pass for nobody", async () => {
    const space = realmOn(url, "", "[realm realm]\nusers-query = select password, username from users");
    const { code, stdout } = await space.run(["who-can", "--role", "staff"]);
    expect([code, stdout]).toEqual([3, expect.stringContaining("as the first column")]);
  });

  test("a long list of users is complete and keeps its order", async () => {
    const numbers = name === "mariadb" ? "seq_1_to_450" : "generate_series(1, 450) seq";
    const shirorc = `[realm realm]
password-query = select 'pw' where ? like 'u%'
roles-query = select 'staff' where ? like '%0'
permissions-query = none
users-query = select concat('u', seq) from ${numbers} order by seq`;
    const { stdout } = await realmOn(url, "", shirorc).run(["who-can", "--role", "staff"]);
    expect(stdout.match(/^u\d+/gm)).toEqual(Array.from({ length: 45 }, (_, i) => `u${i + 1}0`));
  });

  test.each([
    ["its collation", "", name === "mariadb" ? ["JOSE ", "Strase"] : ["josé", "straße"]],
    [
      "its query",
      "realm.authenticationQuery = select u.password from users u where lower(u.username) = lower(?)",
      ["José", "STRAßE"],
    ],
  ])("a user is known by the stored name, under %s", async (_, more, spellings) => {
    const security = await createSecurity(realmOn(url, more).path(), { connect: true });
    onTestFinished(() => security.close());
    const names = [];
    for (const spelling of spellings) {
      const subject = await security.getSubject();
      await subject.login(spelling, "pw");
      names.push(subject.principal);
    }
    expect(names).toEqual(["josé", "straße"]);
  });

  test("spellings of a name without an account share a count of failures where an account's would", async () => {
    const security = await createSecurity(realmOn(url).path(), { connect: true, retryLimit: 2 });
    onTestFinished(() => security.close());
    const codes = [];
    for (const spelling of ["Ghöst", "ghost ", "GHOST"])
      await (await security.getSubject()).login(spelling, "pw").catch(({ reasons }) => codes.push(reasons[0].code));
    expect(codes.at(-1)).toBe(name === "mariadb" ? "locked" : "credentials");
  });

  test("a realm goes on after the server has closed its connections", async () => {
    const security = await createSecurity(realmOn(url).path(), { connect: true });
    onTestFinished(() => security.close());
    await (await security.getSubject()).login("kim", "pw");
    servers[name].sql(
      name === "mariadb"
        ? "kill user app"
        : "select pg_terminate_backend(pid, 5000) from pg_stat_activity where usename = 'app'",
    );
    const subject = await security.getSubject();
    await subject.login("kim", "pw");
    expect(subject.roles).toEqual(["staff"]);
  });

  test("the example of own tables answers as it does on SQLite, and the command ends by itself", async () => {
    sql(example("office.sql"));
    const address = `${name === "mariadb" ? "mysql" : "postgres"}://app:<password>@<${name}>/shop`;
    const space = connected({
      "shiro.ini": example("shiro.ini"),
      ".shirorc": example(".shirorc").replace("office.db", address),
    });
    const questions = ["admin", "mei", "omar", "paula", "quentin"].flatMap((user) => [
      { user, password: `${user}-in-the-office` },
      ...["system:user:view", "system:role:list", "system:user:export", "monitor:login:list"].map((permission) => ({
        user,
        permission,
      })),
    ]);
    const config = join(ROOT, "examples/own-tables/shiro.ini");
    const answers = (await space.askAll([...questions, ...questions.map((one) => ({ ...one, config }))])).map(
      ({ verdict }) => verdict,
    );
    expect(answers.slice(0, questions.length)).toEqual(answers.slice(questions.length));
    // The recipe hashes the name as it is stored.
    expect((await space.logIn("MEI", "mei-in-the-office")).verdict).toBe(name === "mariadb" ? "allow" : "deny");
    const { code, stdout } = spawnCli(["who-can", "system:user:edit", "--connect", "-c", space.path()], {
      timeout: 20_000,
    });
    expect([code, stdout.match(/^(?!role|WHO)\w+/gm)]).toEqual([0, ["admin", "mei"]]);
  });
});
