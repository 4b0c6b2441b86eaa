// Looks for a reassuring result of diff, test or who-can that a judge's answers contradict.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { deploymentPair, PERMISSIONS, QUESTIONS, ROLES, USERS, usersOf, writeDeployment } from "./deployments.js";

const PATTERNS = { "/a/**": /^\/a(\/|$)/, "/*": /^\/[^/]*$/, "/b/a": /^\/b\/a$/ };
const isAllowed = ({ verdict }) => verdict === "allow";
const isPlainRequest = ({ url, headers }) => url && !headers && /^[\w/]+$/.test(url);
const hasCredentials = ({ password, headers, url }) => password || headers?.Authorization || url?.includes("?");
/** The judge gets every request over http and from 127.0.0.1. */
const canReplay = ({ url = "/", ip }) => url.startsWith("/") && !ip;

/**
 * `review` is the module shiro-toolkit/review. `judge(version, scenarios)` resolves to the `{ answers }` for each
 * `{ file, questions }`, or to `{ error }` where Shiro does not start.
 */
export async function searchFalsePasses({ review, judge, folder, versions: [from, to], seed, count }) {
  const cases = [];
  for (const [index, pair] of fc.sample(deploymentPair, { seed, numRuns: count }).entries()) {
    const files = pair.map((parts, side) => writeDeployment(folder, `${seed}-${index}-${side}`, parts));
    // Some of the generated lines are for another version.
    const result = await review.diff(...files, { shiro: from, toShiro: to }).catch((error) => {
      if (error.code !== "ERR_SHIRO_CONFIG") throw error;
    });
    if (!result || result.changes.some(({ kind }) => kind === "start")) continue;
    const flips = result.changes.filter(({ witness }) => witness && canReplay(witness));
    cases.push({
      files,
      users: usersOf(pair[1]),
      result,
      flips,
      questions: [...QUESTIONS, ...flips.map(({ witness }) => witness)],
    });
  }
  const ask = (version, side) =>
    judge(
      version,
      cases.map(({ files, questions }) => ({ file: files[side], questions })),
    );
  const [before, after] = [await ask(from, 0), await ask(to, 1)];

  const faults = [];
  const size = {
    pairs: cases.length,
    answers: 0,
    differing: 0,
    unchanged: 0,
    unknown: 0,
    witnesses: 0,
    assertions: 0,
    whoCan: 0,
  };
  for (const [index, one] of cases.entries()) {
    const [was, is] = [before[index].answers, after[index].answers];
    const found =
      was && is
        ? [...checkDiff(one, was, is, size), ...(await checkReviews(review, one, to, is, size, folder))]
        : ["Shiro does not start"];
    if (found.length > 0)
      faults.push({ found: found.slice(0, 3), files: one.files.map((file) => readFileSync(file, "utf8")) });
  }
  return { faults, size };
}

function* checkDiff({ result: { changes, unknown }, flips }, was, is, size) {
  const responseOf = ({ verdict, status, location }) => `${verdict} ${status} ${location}`;
  const differing = [...QUESTIONS.entries()].filter(([i]) => responseOf(was[i]) !== responseOf(is[i]));
  size.answers += was.length + is.length;
  size.differing += Number(differing.length > 0);
  size.unchanged += Number(changes.length + unknown.length === 0);
  size.unknown += Number(unknown.length > 0);
  size.witnesses += flips.length;
  for (const [i, question] of unknown.length > 0 ? [] : differing) {
    const said = `${JSON.stringify(question)}: ${responseOf(was[i])} → ${responseOf(is[i])}`;
    if (changes.length === 0) yield `diff finds no change in ${said}`;
    // A witness cannot hold a password, so a change in what logs in is only `changed`.
    if (hasCredentials(question) || isAllowed(was[i]) === isAllowed(is[i])) continue;
    const direction = isAllowed(is[i]) ? "widened" : "narrowed";
    const mustName = question.user && (question.role || question.permission);
    if (
      !changes.some((change) => change.direction === direction && (!mustName || change.users.includes(question.user)))
    )
      yield `diff misses ${direction} ${said}`;
  }
  for (const [i, { direction, witness }] of flips.entries()) {
    const [old, now] = [was, is].map((answers) => isAllowed(answers[QUESTIONS.length + i]));
    if (old === now || now !== (direction === "widened"))
      yield `the witness ${JSON.stringify(witness)} is not ${direction}`;
  }
}

async function checkReviews(review, { files: [, config], users: realUsers }, shiro, answers, size, folder) {
  const faults = [];
  const answered = (test) =>
    QUESTIONS.flatMap((question, i) => (test(question) ? [{ ...question, allowed: isAllowed(answers[i]) }] : []));
  const requests = (form) => (question) => isPlainRequest(question) && !question.remembered && form.test(question.url);
  const topics = [
    ...PERMISSIONS.map((name) => ({ name, asks: ({ permission }) => permission === name })),
    ...ROLES.map((name) => ({ name, isRole: true, asks: ({ role }) => role === name })),
    ...Object.entries(PATTERNS).map(([name, form]) => ({ name, asks: requests(form) })),
  ];
  const lines = [];
  for (const { name, isRole, asks } of topics) {
    const known = answered(asks);
    const { anonymous, users, unknown } = await review.whoCan(config, name, { shiro, role: isRole });
    size.whoCan++;
    for (const { user, allowed, url, method = "GET" } of known) {
      const isListed = user ? users.some((holder) => holder.name === user) : anonymous !== null;
      const isInConfig = !url || !user || realUsers.includes(user);
      if (allowed && method === "GET" && !isListed && isInConfig && unknown.length === 0)
        faults.push(`who-can ${name} omits ${user}`);
      if (!url && isListed && !allowed) faults.push(`who-can ${name} wrongly lists ${user}`);
    }
    for (const user of [undefined, ...USERS]) {
      const own = known.filter((question) => question.user === user);
      for (const expected of own.length > 0 ? [true, false] : []) {
        const key = (isRole ? ["not-roles", "roles"] : ["deny", "allow"])[Number(expected)];
        lines.push({
          text: `[${user ? `user ${user}` : "anonymous"}]\n${key} = "${name}"`,
          holds: own.every(({ allowed }) => allowed === expected),
        });
      }
    }
  }
  const tests = join(folder, "generated.test.ini");
  writeFileSync(tests, lines.map(({ text }) => text).join("\n"));
  const { results } = await review.runPolicyTests(config, tests, { shiro });
  size.assertions += results.length;
  for (const { outcome, line, assertion } of results)
    if (outcome === "passed" && !lines[line / 2 - 1].holds) faults.push(`test passes ${assertion}`);
  return faults;
}
