import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { atMost, CLI, ms } from "../measure.js";
import { postgresUrl } from "../postgres-server.js";
import { listening, load, logIn, upstream } from "../services.js";

const USERS = 100_000;
const SECONDS = Number(process.env.BENCH_SECONDS ?? 60);
const SAMPLE = join(import.meta.dirname, "..", "..", "shiro.ini");
const REPORT_STALLS = join(import.meta.dirname, "..", "report-stalls.cjs");
const EDITS = [
  "update users set password = password || 'x' where username = $1",
  "delete from user_roles where username = $1",
  "delete from users where username = $1",
  "insert into users (username, password) values ($1 || '-new', 'x')",
];
const VARIANTS = {
  "100,000 users in PostgreSQL": "",
  "the same with no log of changes": "drop function realm_log_change cascade; drop table realm_changes",
};

export default async function* ({ write }) {
  const [target, url] = [await upstream(write), await postgresUrl()];
  const [node, bin] = CLI;
  const script = execFileSync(node, [bin, "export-sql", "--dialect", "postgres", "-c", SAMPLE], { stdio: "pipe" });
  const database = new pg.Client(url);
  await database.connect();

  for (const [name, alteration] of Object.entries(VARIANTS)) {
    await database.query(`drop schema public cascade; create schema public; ${script}`);
    await database.query(`${alteration};
      insert into users select 'user' || i, (select max(password) from users) || i from generate_series(1, ${USERS}) i;
      insert into user_roles select 'user' || i, (select min(role_name) from roles) from generate_series(1, ${USERS}) i;
      analyze`);
    const stalls = write("stalls.txt", "");
    const serve = ["serve", "-c", url, "--port", "0", "--upstream", target];
    const served = await listening(["env", `STALLS_FILE=${stalls}`, node, "-r", REPORT_STALLS, bin, ...serve]);
    const gateway = { url: served.url, cookie: await logIn(served.url) };
    await load(gateway, 2);

    const start = served.resident();
    let peak = start;
    write("stalls.txt", "");
    const edit = async () => {
      for (let second = 0; second < SECONDS; second++) {
        await Promise.all([sleep(1000), database.query(EDITS[second % EDITS.length], [`user${second + 1}`])]);
        peak = Math.max(peak, served.resident());
      }
    };
    // `load` throws if any request fails.
    const [{ requests }] = await Promise.all([load(gateway, SECONDS), edit()]);
    const stall = Math.max(...readFileSync(stalls, "utf8").split("\n").map(Number));
    served.stop();

    const megabytes = (bytes) => `${Math.round(bytes / 2 ** 20)} MB`;
    yield {
      work: `${name}, one edit a second for ${SECONDS} s under load: longest stall`,
      ours: `${ms(stall)}; none of ${requests} requests failed`,
      peer: "",
      ratio: "",
      target: "≤ 100 ms",
      met: stall <= 100,
    };
    yield {
      work: `${name}: most memory meanwhile`,
      ours: megabytes(peak),
      peer: `at the start: ${megabytes(start)}`,
      ...atMost(peak / start, 1.5),
    };
  }
  await database.end();
}
