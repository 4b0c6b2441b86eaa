// The console's calls on database servers, and over TLS.
import { Agent } from "node:https";
import { expect, onTestFinished, test } from "vitest";
import { clientOf, consoleIn, grant } from "../support/console-calls.js";
import { makeCertificates } from "../support/directories/tools.js";
import { listen, SITE, serve, soon } from "../support/http.js";
import { startMariadb, startPostgres } from "../support/servers.js";
import { workspace } from "../support/workspace.js";

const SERVERS = {
  async postgres(script) {
    const server = await startPostgres();
    onTestFinished(server.remove);
    server.sql(`${script}; create role reader login; grant select on all tables in schema public to reader`);
    return { sql: server.sql, url: server.url, readerUrl: server.url.replace("test@", "reader@") };
  },
  async mysql(script) {
    const server = await startMariadb();
    onTestFinished(server.remove);
    server.sql(`create database realm; use realm; ${script}
      create user test@'127.0.0.1'; grant select, insert, update, delete on realm.* to test@'127.0.0.1';
      create user reader@'127.0.0.1'; grant select on realm.* to reader@'127.0.0.1'`);
    const urlOf = (user) => `mysql://${user}@127.0.0.1:${server.port}/realm`;
    return { sql: (text) => server.sql(`use realm; ${text}`), url: urlOf("test"), readerUrl: urlOf("reader") };
  },
};

test.for(Object.keys(SERVERS))("on %s, of two saves from one version only one is made", async (dialect) => {
  const space = workspace(SITE);
  const script = (await space.run(["export-sql", "--dialect", dialect, "--keep-passwords"])).stdout;
  const { sql, url, readerUrl } = await SERVERS[dialect](script);
  const [one, other, reader] = await Promise.all([url, url, readerUrl].map((name) => consoleIn(space, ["-c", name])));
  expect((await one.ask("state")).readOnly).toBeNull();
  expect((await reader.ask("state")).readOnly.message).toMatch(/denied/);

  const sides = [
    [one, await one.propose(grant("bob", "admin"))],
    [other, await other.propose({ do: "user add", name: "cy", password: "cy-secret", roles: ["admin"] })],
  ];
  for (const [site, proposal] of sides) await site.ask("preview", proposal);
  const answers = await Promise.all(sides.map(([site, proposal]) => site.send("save", proposal)));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
  await soon(async () => expect(await reader.names({ role: "admin" })).toHaveLength(2));

  await soon(async () => expect(await one.names({ role: "admin" })).toHaveLength(2));
  const removal = await one.propose({ do: "user remove", name: "bob" });
  await one.ask("preview", removal);
  sql("update users set password = 'by-hand' where username = 'ann'");
  expect(await one.refusal("save", removal)).toBe("409 outdated");
  await soon(async () => expect((await one.ask("state")).revision).not.toBe(removal.revision));

  const application = "shop";
  await one.ask("save", { ...(await one.propose({ do: "url add", pattern: "/**", chain: "authc" })), application });
  expect((await one.ask("state")).applications).toEqual(["default", application]);
  expect((await one.ask("rules", { application })).rules).toMatchObject([{ pattern: "/**" }]);
  expect((await one.ask("try", { application, url: "/public/x", method: "GET" })).verdict).toBe("deny");
});

test("the gateway's console has its certificate", async () => {
  const space = workspace(SITE);
  makeCertificates(space.folder, "127.0.0.1");
  const flags = ["--tls-cert", "cert.pem", "--tls-key", "key.pem", "--console-port", "0"];
  const { log } = await serve(space, ["--upstream", (await listen()).url, ...flags]);
  const url = log.find(({ type }) => type === "listening").console;
  expect(url).toMatch(/^https:/);
  const ann = await clientOf(url, { agent: new Agent({ ca: space.read("ca.pem") }) }).logIn("ann");
  expect(await ann.names()).toEqual(["ann", "bob"]);
});
