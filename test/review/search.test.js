import { expect, test } from "vitest";
import catalogue from "../../src/engine/config/catalogue.json" with { type: "json" };
import { BUILT_IN_FILTERS } from "../../src/engine/config/filter-kinds.ts";
import * as review from "../../src/review.ts";
import { FILTER_PROPERTIES } from "../support/deployments.js";
import { searchFalsePasses } from "../support/false-passes.js";
import { cli, workspace } from "../support/workspace.js";

/** `npm run search` puts real Shiro in this place. */
async function judge(shiro, scenarios) {
  const results = [];
  for (const { file, questions } of scenarios) {
    const { stdout } = await cli(["batch", "-c", file, "--shiro", `${shiro}`], {
      stdin: questions.map((question) => JSON.stringify(question)).join("\n"),
    });
    results.push({
      answers: stdout
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line)),
    });
  }
  return results;
}

const search = (options) => searchFalsePasses({ review, judge, folder: workspace().folder, count: 30, ...options });

test.each([
  [1, 1],
  [2, 2],
  [3, 3],
  [1, 3],
])("from Shiro %i to %i, no result of diff, test or who-can contradicts the single answers", async (from, to) => {
  const { faults, size } = await search({ versions: [from, to], seed: 10 * from + to });
  expect(faults).toEqual([]);
  expect(size.differing).toBeGreaterThan(3);
});

test("the search notices a diff that misses changes", async () => {
  const blind = { ...review, diff: async (...args) => ({ ...(await review.diff(...args)), changes: [] }) };
  expect((await search({ review: blind, versions: [2, 2], seed: 22, count: 10 })).faults).not.toEqual([]);
});

test("the generator sets every property of the built-in filters that a file can give a value", () => {
  const properties = Object.values(BUILT_IN_FILTERS).flatMap((name) => catalogue.classes[name].properties);
  const fromContainerOrCode = ["filterConfig", "servletContext", "ipSource"];
  const missing = properties.filter(
    ({ name, readOnly }) => !readOnly && !(name in FILTER_PROPERTIES) && !fromContainerOrCode.includes(name),
  );
  expect(missing).toEqual([]);
});
