// Puts the questions of test/conformance/directories to `batch --connect`, on the servers that Shiro was asked on.
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { requestsIn, startDirectories } from "../conformance/directories/servers.js";
import { forVersion, MAJORS, readScenarios } from "../conformance/scenarios.js";
import { ROOT, workspace } from "../support/workspace.js";

let servers;
beforeAll(async () => {
  servers = await startDirectories();
});
afterAll(() => servers?.remove());

function agrees(ours, shiro, ask, mayDecline) {
  const declined = ours.verdict === "error" || ours.verdict === "unknown";
  if (shiro.verdict === "error" || shiro.status === 500) return declined;
  if (ask.password === "" && shiro.verdict === "allow") return ours.verdict !== "allow";
  if (mayDecline && shiro.verdict === "deny" && ours.verdict === "unknown") return true;
  return ours.verdict === shiro.verdict && ours.status === shiro.status && ours.location === shiro.location;
}

/** The ways in which we differ from one version of Shiro in one scenario. */
async function differences(space, { name, ini, loads, questions, sent, mayDecline, maySendLess }, shiro) {
  space.write("shiro.ini", servers.withAddresses(ini));
  servers.openldap.clearLog();
  const asks = [{ url: "/" }, ...questions.map(({ ask }) => ask)];
  const stdin = asks.map((ask) => JSON.stringify({ shiro, ...ask })).join("\n");

  const { stdout } = await space.run(["batch", "--connect"], { stdin });

  expect(stdout).not.toContain('"code":"unexpected"');
  expect(stdout).not.toMatch(/\w-secret/);
  const [start, ...answers] = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  const starts = start.verdict !== "error";
  if (starts !== forVersion(loads, shiro)) return [{ name, starts, reasons: start.reasons }];
  if (!starts) return [];

  const found = questions
    .map(({ ask, answer }, i) => ({ name, ask, shiro: forVersion(answer, shiro), ours: answers[i] }))
    .filter((item) => !agrees(item.ours, item.shiro, item.ask, mayDecline));
  const [ourRequests, itsRequests] = [requestsIn(servers.openldap.log()), forVersion(sent, shiro)];
  const notSent = maySendLess ? [] : itsRequests.filter((request) => !ourRequests.includes(request));
  const otherBinds = ourRequests.filter((request) => !request.startsWith("SRCH") && !itsRequests.includes(request));
  return notSent.length + otherBinds.length > 0 ? [...found, { name, notSent, otherBinds }] : found;
}

describe.each(["openldap.jsonl", "samba.jsonl"])("%s", (file) => {
  test.each(MAJORS)("agrees with Shiro %i", async (shiro) => {
    const space = workspace({ ".shirorc": "[servers]\nca = ca.pem\n", "ca.pem": servers.authorities.join("") });
    const found = [];
    for (const scenario of readScenarios(join(ROOT, "test/conformance/directories", file)))
      found.push(...(await differences(space, scenario, shiro)));
    expect(found).toEqual([]);
  });
});
