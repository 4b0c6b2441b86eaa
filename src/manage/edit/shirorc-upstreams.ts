import { dirname, join, resolve } from "node:path";
import { readBytes } from "../../base/files.js";
import { decode, encode } from "../../engine/ini/decode.js";
import { parseShirorc, type Shirorc, sectionHeader, shirorcFor } from "../../sources/shirorc/shirorc.js";
import type { UpstreamLines } from "../../sources/upstreams/list.js";
import type { UpstreamsDraft } from "./draft.js";
import type { Companion } from "./rewrite.js";

/** The key, the value, and what follows the value: any comment, and the line's end. */
const PARTS = /^([^=]*=[ \t]*)("[^"]*"|'[^']*'|[^;#\r\n]*?)([ \t]*(?:[;#].*|[\r\n]*))$/s;

/** The [upstreams] of a shiro.ini's `.shirorc`. A new file goes beside the config, unless it would hide one above. */
export class ShirorcUpstreams implements UpstreamsDraft {
  readonly sharedFile: string | undefined;
  readonly #file: string;
  readonly #before: Buffer | undefined;
  #bytes: Buffer;

  constructor(config: string) {
    const found = shirorcFor(config);
    this.#file = found ?? join(dirname(config), ".shirorc");
    this.#before = found === undefined ? undefined : readBytes(found);
    this.#bytes = this.#before ?? Buffer.alloc(0);
    this.sharedFile = dirname(resolve(this.#file)) === dirname(resolve(config)) ? undefined : found;
  }

  rc(): Shirorc {
    return parseShirorc(this.#bytes, this.#file);
  }

  lines(): UpstreamLines {
    return this.rc().upstreams;
  }

  set(prefix: string, line: string): void {
    const upstreams = this.lines();
    const own = upstreams.get(prefix)?.at.line;
    this.#edit((lines) => {
      if (own)
        return lines.with(
          own - 1,
          `${lines[own - 1]}`.replace(PARTS, (_, key, __, rest) => key + line + rest),
        );
      const end = /\r\n?|\n/.exec(lines[0] ?? "")?.[0] ?? "\n";
      const header = lines.findLastIndex((text) => sectionHeader(text.trim()) === "upstreams") + 1;
      const last = Math.max(header, ...Array.from(upstreams.values(), ({ at }) => at.line ?? 0)) || lines.length;
      const above = lines[last - 1];
      const added = [
        above === undefined || /[\r\n]$/.test(above) ? "" : end,
        header === 0 && above?.trim() ? end : "",
        header === 0 ? `[upstreams]${end}` : "",
        `${prefix} = ${line}${end}`,
      ];
      return lines.toSpliced(last, 0, ...added);
    });
  }

  /** A key may be repeated, and an earlier line would then take the place of the one that counted. */
  remove(prefix: string): void {
    for (;;) {
      const line = this.lines().get(prefix)?.at.line;
      if (!line) return;
      this.#edit((lines) => lines.toSpliced(line - 1, 1));
    }
  }

  /** What is to be written, if anything. */
  change(): Companion | undefined {
    if (this.#bytes.equals(this.#before ?? Buffer.alloc(0))) return undefined;
    return { file: this.#file, before: this.#before, after: this.#bytes };
  }

  /** Each of the lines has its own end. */
  #edit(change: (lines: readonly string[]) => readonly string[]): void {
    const decoded = decode(this.#bytes);
    const lines = decoded.text.match(/[^\r\n]*(\r\n?|\n)|[^\r\n]+/g) ?? [];
    this.#bytes = encode({ ...decoded, text: change(lines).join("") });
  }
}
