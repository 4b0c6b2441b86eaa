import { Client } from "undici";
import { atMost, CLI, ms } from "../measure.js";
import { listening, run } from "../services.js";
import { accountsFile, rulesSection } from "../workloads.js";

const MAIN = "[main]\nm = org.apache.shiro.authc.credential.PasswordMatcher\niniRealm.credentialsMatcher = $m\n";
const [FAMILY, GIVEN] = ["王李张刘陈杨黄赵吴周", "伟芳娜敏静强磊洋勇艳杰涛明超秀霞平刚桂英"];
const FIRST_NAMES = ["anna", "Bernd", "carlos", "dmitri", "Elena", "farid", "grace"];

/** Numbered accounts, e-mail addresses and Chinese names, in turn. */
function nameOf(i) {
  const family = ((i * 2654435761) % 36 ** 6).toString(36);
  return [`user${i}`, `${FIRST_NAMES[i % 7]}.${family}${i}@example.org`, `${FAMILY[i % 10]}${GIVEN[i % 19]}${i}`][
    i % 3
  ];
}

const SEARCHES = {
  "a rare text": { text: "user999" },
  "a common text": { text: "@EXAMPLE.org" },
  "one letter": { text: "e" },
  "no text": { text: "" },
  "a Chinese text": { text: "王伟" },
  "a text and a role": { text: "1", role: "role1" },
};

async function consoleOn(config) {
  const startedAt = performance.now();
  const { url, stop } = await listening([...CLI, "console", "--json", "-c", config, "--shiro", "2"]);
  const { origin, pathname } = new URL(url);
  const client = new Client(origin);
  async function timed(name, input) {
    const start = performance.now();
    const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(input) };
    const { statusCode, body } = await client.request({ ...request, path: `${pathname}api/${name}` });
    const answer = await body.json();
    if (statusCode !== 200) throw new Error(`${name} got ${statusCode}: ${JSON.stringify(answer)}`);
    return { ...answer, time: performance.now() - start };
  }
  // A page of 20 is full on both sides for all but the rare texts.
  const search = (asked) => timed("users", { ...asked, offset: 0, limit: 20 });
  await search({ text: "" });
  return { timed, search, opening: performance.now() - startedAt, stop: () => client.close().then(stop) };
}

const median = (times) => times.sort((a, b) => a - b)[times.length >> 1];

export default async function* ({ write }) {
  const hash = (i) => `$shiro2$2y$10$${String(i).padEnd(53, "abcdefghij")}`;
  const fileOf = (count) => {
    const accounts = accountsFile(count, 20, 20, hash).replace(/^user(\d+)/gm, (_, i) => nameOf(Number(i)));
    return write(`console-${count}.ini`, MAIN + accounts + rulesSection(20));
  };
  const file = fileOf(100_000);
  const sides = [await consoleOn(file), await consoleOn(fileOf(1000))];
  for (const [what, asked] of Object.entries(SEARCHES)) {
    const times = sides.map(() => []);
    for (let round = 0; round < 301; round++)
      for (const [i, { search }] of sides.entries()) times[i].push((await search(asked)).time);
    const [many, few] = times.map(median);
    yield {
      work: `console, searching 100,000 users for ${what}`,
      ours: `${many.toFixed(2)} ms`,
      peer: `1,000 users: ${few.toFixed(2)} ms`,
      ...atMost(many / few, 3),
    };
  }
  await sides[1].stop();

  const database = write("console.db", "");
  await run(CLI[0], [CLI[1], "export-sqlite", database, "--force", "-c", file, "--shiro", "2"]);
  yield await editing("a shiro.ini", sides[0]);
  yield await editing("SQLite", await consoleOn(database));
}

async function editing(kind, { timed, opening, stop }) {
  const { revision } = await timed("state", {});
  const proposal = { revision, edits: [{ do: "user grant", name: "user3", roles: ["role9"] }] };
  const [preview, save] = [await timed("preview", proposal), await timed("save", proposal)];
  await stop();
  return {
    work: `console, 100,000 users in ${kind}: start and first list; preview of a grant; its save`,
    ours: [opening, preview.time, save.time].map(ms).join("; "),
  };
}
