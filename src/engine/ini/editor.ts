import { failure, type ShiroError } from "../../base/errors.js";
import { HIDING_PREFIX } from "../credentials/disabled.js";
import { type Decoded, decode, encode } from "./decode.js";
import { type IniDocument, parseDecoded } from "./document.js";
import type { Entry } from "./entry.js";

/** Replaces a part of an entry's value. */
export interface ValueEdit {
  readonly entry: Entry;
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

interface Splice {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

/** The part of an entry's value that is on one physical line. */
interface Piece {
  readonly line: number;
  /** An offset into the value. It is negative on the line with the key. */
  readonly offset: number;
  readonly end: number;
  /** An offset into the file. */
  readonly start: number;
}

type Values = [key: string, value: string][];

/**
 * Changes entries and leaves every other byte as it is. Each change is parsed again, and refused unless it had exactly
 * the intended effect: a dangling backslash or a repeated section can give an edit a side effect.
 */
export class IniEditor {
  #decoded: Decoded;
  #document: IniDocument;
  #lineStarts: number[] | undefined;
  readonly #lineEnd: string;

  constructor(bytes: Buffer, file: string, encoding?: string) {
    this.#decoded = decode(bytes, encoding);
    this.#document = parseDecoded(this.#decoded, file);
    this.#lineEnd = /\r\n?|\n/.exec(this.#decoded.text)?.[0] ?? "\n";
    if (!encode(this.#decoded).equals(bytes)) {
      throw this.#refusal(
        `its bytes do not come back the same from ${this.#decoded.encoding}`,
        "Save it as plain UTF-8 first",
      );
    }
  }

  get document(): IniDocument {
    return this.#document;
  }

  bytes(): Buffer {
    const bytes = encode(this.#decoded);
    const { text, encoding } = this.#decoded;
    if (decode(bytes, encoding).text !== text)
      throw this.#refusal(`${encoding} lacks a character of the new text`, "Save the file as UTF-8 first");
    return bytes;
  }

  entry(section: string, key: string): Entry | undefined {
    return this.#document.sections.get(section)?.entries.get(key);
  }

  /** Adds `key = value` lines at the end of a section, which is made if need be, or above one of its entries. */
  add(section: string, lines: readonly string[], above?: string): void {
    const added = parseDecoded({ ...this.#decoded, text: lines.join("\n"), unreadable: undefined }, "");
    const values = valuesOf(added, "");
    this.#apply([this.#insertion(section, lines, above)], section, (old) => inserted(old, values, above));
  }

  /** Removes an entry, and the earlier lines with its key, which would otherwise come back into force. */
  remove(section: string, key: string): void {
    const splices = this.#occurrences(section, key).flatMap((entry) =>
      this.#pieces(entry).map(({ line }) => this.#wholeLine(line)),
    );
    this.#apply(splices, section, (old) => old.filter(([other]) => other !== key));
  }

  /** Moves an entry's lines above another entry, or to the end of the section. Comments stay where they are. */
  move(section: string, key: string, above: string | undefined): void {
    const entry = this.entry(section, key) as Entry;
    const lines = this.#pieces(entry).map(({ line }) => this.#lineText(line));
    const removals = this.#occurrences(section, key).flatMap((each) =>
      this.#pieces(each).map(({ line }) => this.#wholeLine(line)),
    );
    const others = (old: Values) => old.filter(([other]) => other !== key);
    this.#apply([this.#insertion(section, lines, above), ...removals], section, (old) =>
      inserted(others(old), [[key, entry.value]], above),
    );
  }

  /** Makes a disabled user's line a comment to Shiro, or an entry again. */
  setHidden(user: string, isHidden: boolean): void {
    const { line, column } = this.entry("users", user) as Entry;
    const to = this.#lineStart(line) + column - 1;
    const splice = isHidden ? { from: to, to, text: HIDING_PREFIX } : { from: to - HIDING_PREFIX.length, to, text: "" };
    this.#apply([splice], "users", (old) => old);
  }

  /** At most one edit for each entry. */
  editValues(section: string, edits: readonly ValueEdit[]): void {
    const values = new Map(
      edits.map(({ entry: { key, value }, from, to, text }) => [key, value.slice(0, from) + text + value.slice(to)]),
    );
    this.#apply(
      edits.flatMap((edit) => this.#valueSplices(edit)),
      section,
      (old) => old.map(([key, value]) => [key, values.get(key) ?? value]),
    );
  }

  #valueSplices({ entry, from, to, text }: ValueEdit): Splice[] {
    const pieces = this.#pieces(entry);
    const target = pieces.find(({ end }) => from < end) ?? pieces.at(-1);
    const emptied = (piece: Piece) => from <= piece.offset && to >= piece.end && (piece !== target || text === "");
    const last = pieces.findLast((piece) => !emptied(piece));
    return pieces.flatMap((piece) => {
      if (emptied(piece)) return this.#wholeLine(piece.line);
      const inFile = (offset: number) =>
        piece.start + Math.min(Math.max(offset, piece.offset), piece.end) - piece.offset;
      // The line that is now the last must lose its backslash.
      const backslash = piece === last && piece !== pieces.at(-1) ? 1 : 0;
      return { from: inFile(from), to: inFile(to) + backslash, text: piece === target ? text : "" };
    });
  }

  #pieces({ line, column, valueColumn, value, folds }: Entry): Piece[] {
    const lines = folds ?? [{ line, column, offset: column - valueColumn }];
    return lines.map((fold, i) => ({
      line: fold.line,
      offset: fold.offset,
      end: lines[i + 1]?.offset ?? value.length,
      start: this.#lineStart(fold.line) + fold.column - 1,
    }));
  }

  #occurrences(section: string, key: string): Entry[] {
    const { entries, overridden = [] } = this.#document.sections.get(section) ?? {};
    return [...overridden.filter((entry) => entry.key === key), entries?.get(key) ?? []].flat();
  }

  #insertion(section: string, lines: readonly string[], above: string | undefined): Splice {
    const { sections, headers } = this.#document;
    const before = (line: number, texts: readonly string[]) => {
      const at = this.#lineStart(line);
      return { from: at, to: at, text: texts.map((text) => text + this.#lineEnd).join("") };
    };
    if (above !== undefined)
      return before(this.#commentAbove((this.#occurrences(section, above)[0] as Entry).line), lines);
    const entries = sections.get(section)?.entries;
    if (entries) {
      const last = [...entries.values()].reduce(
        (most, entry) => Math.max(most, entry.folds?.at(-1)?.line ?? entry.line),
        0,
      );
      return before(last + 1, lines);
    }
    const header = headers.findLast(({ name }) => name === section);
    if (header) return before(header.line + 1, lines);
    const [first] = headers;
    if (section === "main" && first) {
      const line = this.#commentAbove(first.line);
      // A comment at the very top is about the file, not about its first section.
      return before(line === 1 ? first.line : line, ["[main]", ...lines, ""]);
    }
    const gap = this.#decoded.text.trim() === "" || /(\n\r?\n|\r\r)$/.test(this.#decoded.text) ? [] : [""];
    return before(Number.POSITIVE_INFINITY, [...gap, `[${section}]`, ...lines]);
  }

  /** The first line of the comment right above a line, which belongs with it. */
  #commentAbove(line: number): number {
    let first = line;
    while (first > 1 && /^\s*[#;]/.test(this.#lineText(first - 1))) first--;
    return first;
  }

  /** The text with a line end after its last line, so that every line can be treated alike. */
  get #terminated(): string {
    const { text } = this.#decoded;
    return text === "" || text.endsWith("\n") || text.endsWith("\r") ? text : text + this.#lineEnd;
  }

  #lineStart(line: number): number {
    this.#lineStarts ??= [
      0,
      ...Array.from(this.#terminated.matchAll(/\r\n?|\n/g), ({ index, 0: end }) => index + end.length),
    ];
    return this.#lineStarts[Math.min(line, this.#lineStarts.length) - 1] as number;
  }

  #wholeLine(line: number): Splice {
    return { from: this.#lineStart(line), to: this.#lineStart(line + 1), text: "" };
  }

  #lineText(line: number): string {
    const { from, to } = this.#wholeLine(line);
    return this.#decoded.text.slice(from, to).replace(/\r?\n$|\r$/, "");
  }

  #apply(splices: readonly Splice[], section: string, expect: (old: Values) => Values): void {
    const source = this.#terminated;
    let [text, copied] = ["", 0];
    for (const splice of splices.toSorted((a, b) => a.from - b.from || a.to - b.to)) {
      text += source.slice(copied, splice.from) + splice.text;
      copied = splice.to;
    }
    text += source.slice(copied);
    const decoded = {
      ...this.#decoded,
      text: source.length === this.#decoded.text.length ? text : text.replace(/\r?\n$|\r$/, ""),
    };
    const [before, after] = [this.#document, parseDecoded(decoded, this.#document.file)];

    for (const name of new Set([section, ...before.sections.keys(), ...after.sections.keys()])) {
      const [old, now] = [valuesOf(before, name), valuesOf(after, name)];
      const meant = name === section ? expect(old) : old;
      if (meant.length === now.length && meant.every(([key, value], i) => now[i]?.[0] === key && now[i]?.[1] === value))
        continue;
      const cause = before.diagnostics.warnings.find(
        ({ code }) => code === "repeated-section" || code === "dangling-continuation",
      );
      const remedy = cause ? `See line ${cause.line}. ${cause.remedy} first` : "Make this change by hand";
      throw this.#refusal(`that would also change other entries of [${name}]`, remedy);
    }
    [this.#decoded, this.#document, this.#lineStarts] = [decoded, after, undefined];
  }

  #refusal(why: string, remedy: string): ShiroError {
    return failure(
      "ERR_SHIRO_INPUT",
      "cannot-edit",
      `cannot edit the file: ${why}`,
      { file: this.#document.file },
      remedy,
    );
  }
}

function valuesOf({ sections }: IniDocument, section: string): Values {
  return Array.from(sections.get(section)?.entries.values() ?? [], ({ key, value }) => [key, value]);
}

function inserted(old: Values, added: Values, above: string | undefined): Values {
  const index = above === undefined ? old.length : old.findIndex(([key]) => key === above);
  return [...old.slice(0, index), ...added, ...old.slice(index)];
}
