import fc from "fast-check";
import { expect, test } from "vitest";
import { PatternIndex } from "../../../src/engine/urls/pattern-index.ts";
import { workspace } from "../../support/workspace.js";

/** One attempt, by a regular expression that shares nothing with the matcher. */
function referenceAttempt(pattern, path, flags) {
  const pieces = pattern.split("/").filter(Boolean);
  const source = (list) =>
    list
      .map((piece) =>
        piece === "**"
          ? "(/[^/]+)*"
          : `/(?=[^/])${piece.replaceAll(".", "\\.").replaceAll("*", "[^/]*").replaceAll("?", "[^/]")}`,
      )
      .join("");
  const whole = (text) => new RegExp(`^${text}$`, flags).test(path);
  if (!pattern.startsWith("/")) return false;
  if (pieces.includes("**")) return whole(`${source(pieces)}/?`);
  return (
    whole(source(pieces) + (pattern.endsWith("/") ? "/" : "")) ||
    (pieces.at(-1) === "*" && whole(`${source(pieces.slice(0, -1))}/`))
  );
}

function referenceFirst(patterns, path, flags) {
  const strip = (text) => (text === "/" ? text : text.replace(/\/$/, ""));
  for (const [place, pattern] of patterns.entries()) {
    if (referenceAttempt(pattern, path, flags)) return { place, match: "direct" };
    if (referenceAttempt(strip(pattern), strip(path), flags)) return { place, match: "retried" };
  }
  return undefined;
}

const joined = (pieces, endings) =>
  fc
    .tuple(fc.array(fc.constantFrom(...pieces), { maxLength: 4 }), fc.constantFrom(...endings))
    .map(([list, end]) => (list.length ? `/${list.join("/")}${end}` : "/"));
const pattern = joined(
  ["a", "b", "A", "*", "**", "**", "a*", "*b", "?", "a?b", "*.js", "a**b", "*a*"],
  ["", "", "/", "//"],
);
const path = joined(["a", "b", "A", "ab", "aab", "AB", "x.js", "*"], ["", "/"]);

test.each([[false], [true]])(
  "the index finds the same first match as trying each pattern (ignoring case: %s)",
  (ignoreCase) => {
    const outcomes = new Set();
    const check = (patterns, paths) => {
      const index = new PatternIndex(patterns, ignoreCase);
      for (const each of paths) {
        const expected = referenceFirst(patterns, each, ignoreCase ? "i" : "");
        outcomes.add(expected?.match);
        expect(index.first(each)).toEqual(expected);
      }
    };
    const patterns = fc.array(
      fc.oneof(
        { weight: 9, arbitrary: pattern },
        pattern.map((text) => `a${text}`),
      ),
      { maxLength: 8 },
    );
    fc.assert(fc.property(patterns, fc.array(path, { minLength: 5 }), check), { seed: 5, numRuns: 1500 });
    expect(outcomes.size).toBe(3);
  },
);

test("patterns that make a backtracking matcher run for years are answered", async () => {
  const space = workspace(`[urls]\n${"/**/a".repeat(60)}/b = authc\n/${"*a".repeat(60)}b = authc\n/** = anon\n`);
  expect(await space.ask({ url: "/a".repeat(2000) })).toMatchObject({ status: 200, pattern: "/**" });
  expect(await space.ask({ url: `/${"a".repeat(4000)}` })).toMatchObject({ status: 200, pattern: "/**" });
  expect(await space.ask({ url: `${"/a".repeat(2000)}/b` })).toMatchObject({ status: 302 });
});
