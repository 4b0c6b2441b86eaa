import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ShiroError } from "../../../src/base/errors.ts";
import { parseIni } from "../../../src/engine/ini/document.ts";
import { valuePosition } from "../../../src/engine/ini/entry.ts";
import { splitList } from "../../../src/engine/ini/list.ts";
import { emptyShirorc } from "../../../src/sources/shirorc/shirorc.ts";
import { loadConfig } from "../../../src/sources/source.ts";
import { SHIRO } from "../../support/workspace.js";

const parse = (text) => parseIni(Buffer.from(text), "shiro.ini");

describe("positions", () => {
  test("keys, values and list items have theirs, also across continued lines and comments", () => {
    const entry = parse('# note\r\n[roles]\r\n  staff = a:b, \\\r\n# gone\r\n\t"c,d" ,\\\r\n e')
      .sections.get("roles")
      .entries.get("staff");
    const items = splitList(entry.value).map(({ text, offset }) => ({ text, ...valuePosition(entry, offset) }));
    expect(entry).toMatchObject({ line: 3, column: 3 });
    expect(items).toMatchObject([
      { text: "a:b", line: 3, column: 11 },
      { text: "c,d", line: 5, column: 2 },
      { text: "e", line: 6, column: 2 },
    ]);
  });

  test("a line separator that only Java honours does not shift the line numbers", () => {
    const { entries } = parse("[users]\n# note\u2028ann = pw\nbob = pw").sections.get("users");
    expect([...entries.values()]).toMatchObject([
      { key: "ann", line: 2, column: 8 },
      { key: "bob", line: 3 },
    ]);
  });

  test("every character of every value is where its position says", () => {
    const pieces = fc.constantFrom("a", "b", " ", "=", ",", "\\\n", "\\\r\n", "\n", "\t", "#", "\nk = ");
    const check = (parts) => {
      const text = `[s]\nk = ${parts.join("")}`;
      const lines = text.split(/\r?\n/);
      for (const entry of parse(text).sections.get("s")?.entries.values() ?? []) {
        const found = [...entry.value]
          .map((_, i) => valuePosition(entry, i))
          .map(({ line, column }) => lines[line - 1][column - 1]);
        expect(found.join("")).toBe(entry.value);
      }
    };
    fc.assert(fc.property(fc.array(pieces, { maxLength: 30, size: "max" }), check), { seed: 1, numRuns: 2000 });
  });
});

describe("any input loads or is refused with a place", () => {
  const loadsOrRefuses = (bytes) => {
    for (const version of [1, 2, 3]) {
      try {
        loadConfig({ document: parseIni(bytes, "shiro.ini"), rc: emptyShirorc(), env: {} }, version);
      } catch (error) {
        if (!(error instanceof ShiroError)) throw error;
        for (const reason of error.reasons)
          expect(reason).toMatchObject({ line: expect.any(Number), remedy: expect.any(String) });
      }
    }
  };

  test("arbitrary bytes", () => {
    const bytes = fc.uint8Array({ maxLength: 200, size: "max" });
    fc.assert(
      fc.property(bytes, (array) => loadsOrRefuses(Buffer.from(array))),
      { seed: 2, numRuns: 1000 },
    );
  });

  test("arbitrary runs of the dialect's own words", () => {
    const words = fc.constantFrom(
      ...[
        "\n[main]\n",
        "\n[users]\n",
        "\n[roles]\n",
        "\n[urls]\n",
        "\n[filters]\n",
        "\n",
        "\n",
        " = ",
        " = ",
        ".",
        ".",
        ",",
        ":",
        '"',
        "\\",
      ],
      ...[
        "$",
        "${X}",
        "[",
        "]",
        "[0]",
        "null",
        "shiro",
        "securityManager",
        "realms",
        "iniRealm",
        "authc",
        "loginUrl",
        "/**",
        "roles",
      ],
      ...[
        "__proto__",
        "constructor",
        "com.acme.Thing",
        `${SHIRO}realm.text.IniRealm`,
        "filterChainResolver.globalFilters",
      ],
    );
    const text = fc.array(words, { maxLength: 40, size: "max" }).map((parts) => Buffer.from(parts.join("")));
    fc.assert(fc.property(text, loadsOrRefuses), { seed: 3, numRuns: 2000 });
  });
});
