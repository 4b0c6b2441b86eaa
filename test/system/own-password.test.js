import { onTestFinished, test } from "vitest";
import { siteWith } from "../support/disabling.js";
import { changesAndDisables } from "../support/own-password.js";
import { startMariadb, startPostgres } from "../support/servers.js";
import { workspace } from "../support/workspace.js";

const SERVERS = {
  async postgres(script) {
    const server = await startPostgres();
    onTestFinished(server.remove);
    server.sql(script);
    return server.url;
  },
  async mysql(script) {
    const server = await startMariadb();
    onTestFinished(server.remove);
    server.sql(
      `create database realm; use realm; create user test@'127.0.0.1'; grant all on realm.* to test@'127.0.0.1'; ${script}`,
    );
    return `mysql://test@127.0.0.1:${server.port}/realm`;
  },
};

test.each(Object.keys(SERVERS))("on %s a changed or disabled password ends the other sessions", async (dialect) => {
  const space = workspace(siteWith("hex"));
  const config = ["-c", await SERVERS[dialect]((await space.run(["export-sql", "--dialect", dialect])).stdout)];
  await changesAndDisables(space, config, (args, stdin) => space.run([...args, ...config], { stdin }));
});
