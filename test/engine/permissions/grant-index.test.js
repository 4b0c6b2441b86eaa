import fc from "fast-check";
import { expect, test } from "vitest";
import { GrantIndex } from "../../../src/engine/permissions/grant-index.ts";
import { parsePermission } from "../../../src/engine/permissions/wildcard.ts";
import { workspace } from "../../support/workspace.js";

/** The definition, with no index and no short cut. */
function referenceImplies(granted, asked) {
  const [have, want] = [granted, asked].map((text) =>
    text
      .toLowerCase()
      .split(":")
      .map((part) => part.split(",")),
  );
  return have.every(
    (names, i) => names.includes("*") || (i < want.length && want[i].every((name) => names.includes(name))),
  );
}

const permissions = (names, listLength, parts) =>
  fc
    .array(fc.array(fc.constantFrom(...names), { minLength: 1, maxLength: listLength }), {
      minLength: 1,
      maxLength: parts,
      size: "max",
    })
    .map((lists) => lists.map((list) => list.join(",")).join(":"));

test.each([
  ["short permissions", permissions(["a", "b", "B", "é", "*"], 2, 4), permissions(["a", "b", "A", "É", "*"], 1, 5)],
  ["lists on both sides", permissions(["a", "b", "c", "*"], 3, 3), permissions(["a", "b", "c"], 3, 4)],
  [
    "more parts and combinations than are indexed",
    permissions(["a", "b", "c", "a", "b"], 6, 11),
    permissions(["a", "a", "a", "b"], 1, 14),
  ],
])("the index agrees with the reference on %s", (_, granted, asked) => {
  const outcomes = new Set();
  const grants = fc.array(fc.record({ role: fc.constantFrom("x", "y", "z"), text: granted }), { maxLength: 8 });
  const check = (all, held, questions) => {
    const index = new GrantIndex();
    for (const grant of all) index.add({ ...grant, permission: parsePermission(grant.text) });
    for (const question of questions) {
      const implying = all.filter(({ role, text }) => held.includes(role) && referenceImplies(text, question));
      const found = index.find(question, false, new Map(held.map((role) => [role, true])));
      outcomes.add(found !== undefined);
      if (found) expect(implying).toContainEqual({ role: found.role, text: found.text });
      else expect(implying).toEqual([]);
    }
  };
  fc.assert(fc.property(grants, fc.subarray(["x", "y", "z"]), fc.array(asked, { minLength: 5 }), check), {
    seed: 4,
    numRuns: 1000,
  });
  expect(outcomes.size).toBe(2);
});

test.each([true, false])("no character is misread by the search that does not parse (case kept: %s)", (keepsCase) => {
  const characters = Array.from({ length: 0x250 }, (_, code) => String.fromCharCode(code));
  const texts = characters.flatMap((one) => [`a${one}`, `${one}a`, `a${one}a`, one]);
  for (const text of texts) {
    const permission = parsePermission(text, keepsCase);
    const index = new GrantIndex();
    index.add({ role: "r", text, permission: permission ?? [["*"]] });
    const found = index.find(text, keepsCase, new Map([["r", true]]));
    expect(found === null ? null : found?.text, JSON.stringify(text)).toBe(permission ? text : null);
  }
});

test("a grant with billions of combinations, and one with thousands of parts, are answered", async () => {
  const wide = Array(12).fill("a,b,c,d,e,f,g,h").join(":");
  const deep = Array(20_000).fill("x").join(":");
  const space = workspace(`[users]\nann = pw, r\n[roles]\nr = "${wide}", ${deep}\n`);
  const verdicts = [`${"h:".repeat(11)}a`, `${"h:".repeat(11)}z`, deep, `${deep}y`].map((permission) =>
    space.verdict({ user: "ann", permission }),
  );
  expect(await Promise.all(verdicts)).toEqual(["allow", "deny", "allow", "deny"]);
});

test.each([[3], [3000]])("a deny shows the nearest of %i grants", async (count) => {
  const others = Array.from({ length: count }, (_, i) => `thing${i}:edit`);
  const space = workspace(`[users]\nann = pw, r\n[roles]\nr = ${others}, doc:read, doc:edit:7\n`);
  const nearest = async (permission) => (await space.ask({ user: "ann", permission })).reasons.at(-1).message;
  expect(await nearest("doc:edit:8")).toBe('the nearest grant is doc:edit:7, of role r: part 3 is "7", not "8"');
  expect(await nearest("doc:edit")).toContain("doc:edit:7, of role r: it is narrower");
  expect(await nearest("doc:raed")).toContain("doc:read");
});
