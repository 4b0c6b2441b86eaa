import { isIP } from "node:net";
import type { Position, Reason } from "../../base/answer.js";
import { byPosition, Diagnostics } from "../../base/diagnostics.js";
import { failure, fault } from "../../base/errors.js";
import { didYouMean } from "../../base/suggest.js";
import { decode } from "../../engine/ini/decode.js";
import type { Entry } from "../../engine/ini/entry.js";
import { valuePosition } from "../../engine/ini/entry.js";
import { forEachLine } from "../../engine/ini/lines.js";
import { splitList } from "../../engine/ini/list.js";
import { SectionReader } from "../../engine/ini/section.js";
import { isPermission } from "../../engine/permissions/wildcard.js";
import type { FixedParts } from "../proof/probe-request.js";
import { METHODS } from "../proof/request-variants.js";

export interface TestSubject {
  readonly kind: "anonymous" | "user" | "remembered" | "role";
  readonly name: string;
  /** Where its requests come from, if the section says. */
  readonly pinned: FixedParts;
  readonly at: Position;
}

export type Claim =
  | { readonly kind: "role" | "permission"; readonly name: string }
  | { readonly kind: "request"; readonly method: string | undefined; readonly pattern: string };

export interface Assertion {
  readonly subject: TestSubject;
  readonly expected: "allow" | "deny";
  readonly claim: Claim;
  /** As written. */
  readonly text: string;
  readonly at: Position;
}

export const TEST_FORMAT = "1";
const EXPECTED = { allow: "allow", deny: "deny", roles: "allow", "not-roles": "deny" } as const;
const KEYS = new Set([...Object.keys(EXPECTED), "origin", "ip"]);
const HEADER = /^\[\s*(?:(anonymous)|(user|remembered|role)\s+(\S.*?))\s*\]$/;

/** Reads a policy test. Unlike in a shiro.ini, a repeated key or section adds to the earlier one. */
export function parsePolicyTest(
  bytes: Buffer,
  file: string,
  encoding?: string,
): { assertions: Assertion[]; faults: Reason[] } {
  const { text, unreadable } = decode(bytes, encoding);
  const diagnostics = new Diagnostics();
  const start = { file, line: 1, column: 1 };
  const sections = [{ header: "", at: start, reader: new SectionReader("", start, diagnostics) }];
  forEachLine(text, (line) => {
    const at = { file, line: line.line, column: line.column };
    if (unreadable?.test(line.text)) {
      throw failure(
        "ERR_SHIRO_INPUT",
        "not-utf8",
        "this line has bytes that are not UTF-8",
        at,
        "Save the file as UTF-8, or pass --encoding",
      );
    }
    if (line.text.startsWith("["))
      sections.push({ header: line.text, at, reader: new SectionReader("", at, diagnostics) });
    else sections.at(-1)?.reader.add(line);
  });

  const assertions = sections.flatMap(({ header, at, reader }) => {
    const { entries, overridden = [] } = reader.finish();
    const lines = [...overridden, ...entries.values()].sort((a, b) => a.line - b.line);
    return (
      diagnostics.attempt(() => (header === "" ? checkPreamble(lines) : readSection(header, at, lines, diagnostics))) ??
      []
    );
  });
  const dropped = diagnostics.warnings.filter(({ code }) => code === "dangling-continuation");
  const faults = [
    ...diagnostics.faults,
    ...dropped.map((item) => ({ ...item, message: "this line ends in a backslash, and nothing continues it" })),
  ];
  return { assertions, faults: faults.sort(byPosition) };
}

const bad = (message: string, at: Position, remedy: string) => fault("bad-test", message, at, remedy);

function checkPreamble(lines: readonly Entry[]): Assertion[] {
  for (const entry of lines) {
    if (entry.key !== "version")
      throw bad("this line is in no section", entry, "Put it under [anonymous], [user NAME] or [role NAME]");
    if (entry.value !== TEST_FORMAT) throw bad(`test format ${entry.value} is unknown`, entry, "Upgrade shiro-cli");
  }
  return [];
}

function readSection(header: string, at: Position, lines: readonly Entry[], diagnostics: Diagnostics): Assertion[] {
  const [, anonymous, kind = anonymous, name = ""] = HEADER.exec(header) ?? [];
  if (kind === undefined)
    throw bad(
      "this is no section of a test",
      at,
      "Write [anonymous], [user NAME], [remembered NAME] or [role NAME], alone on its line",
    );
  const [origin, ip] = ["origin", "ip"].map((key) => {
    const [first, ...others] = lines.filter((entry) => entry.key === key);
    const second = others.find(({ value }) => value !== first?.value);
    if (second)
      throw bad(
        `a section has one ${key}, which holds for all its lines`,
        second,
        "Repeat the section's header above this line",
      );
    return first;
  });
  if (origin && !/^https?:\/\/[\w.-]+(:\d{1,4}|:[1-5]\d{4})?$/.test(origin.value))
    throw bad("this is no origin", origin, "Write one such as https://localhost");
  if (ip && !isIP(ip.value)) throw bad("this is no IP address", ip, "Write one such as 10.1.2.3");
  const subject = { kind: kind as TestSubject["kind"], name, at, pinned: { origin: origin?.value, ip: ip?.value } };

  return lines.flatMap((entry) => {
    if (!KEYS.has(entry.key))
      diagnostics.fault(
        "bad-test",
        `unknown key ${entry.key}`,
        entry,
        didYouMean(entry.key, KEYS, `Use ${[...KEYS].join(", ")}`),
      );
    if (!Object.hasOwn(EXPECTED, entry.key)) return [];
    const expected = EXPECTED[entry.key as keyof typeof EXPECTED];
    return splitList(entry.value).flatMap(({ text, offset }, index, items) => {
      const place = valuePosition(entry, offset);
      if (METHODS.includes(text) && /^(\w+\s+\/|[A-Z]+$)/.test(items[index + 1]?.text ?? ""))
        diagnostics.fault("bad-test", `${text} has no path`, place, "Give each method its own path");
      const claim = diagnostics.attempt(() => claimOf(entry.key.endsWith("roles"), text, place));
      return claim ? [{ subject, expected, claim, text, at: place }] : [];
    });
  });
}

/** Strict, because a deny of something garbled would always pass. */
function claimOf(isRole: boolean, text: string, at: Position): Claim {
  if (text === "") throw bad("an item is empty", at, "Remove the extra comma");
  if (/\s[#;]/.test(text)) throw bad("a comment cannot follow an item", at, "Put it on a line of its own");
  if (/[“”，：\xa0\u200b\ufeff]/.test(text))
    throw bad("this item has a curly quote, a full-width sign or an invisible space", at, "Type the plain character");
  if (isRole) return { kind: "role", name: text };
  const [, method, pattern] = /^(?:([A-Za-z][\w.!~-]*)\s+)?(\/.*)$/.exec(text) ?? [];
  if (pattern !== undefined && /\s(\/|[A-Z]+\s+\/)/.test(pattern))
    throw bad("these are two requests", at, "Put a comma between them");
  if (/^(any|all)$/i.test(method ?? "")) throw bad(`${method} is no method`, at, "Leave it out to mean every method");
  if (/\?[\w-]*=/.test(pattern ?? "")) throw bad("rules never see a query string", at, "Leave it out");
  if (pattern !== undefined) return { kind: "request", method: method?.toUpperCase(), pattern };
  if (/^(GET|POST|PUT|DELETE|PATCH|HEAD|OPTIONS)\s|^https?:\/\/|^[^:]*(\/|\*\*)[^:]*$/.test(text)) {
    throw bad(
      "a request is a path that starts with /",
      at,
      "Write it as GET /path, and name a scheme or host with origin = https://host",
    );
  }
  if (!isPermission(text)) throw bad(`"${text}" is not a permission`, at, "Write one such as doc:read");
  return { kind: "permission", name: text };
}
