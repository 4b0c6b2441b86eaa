import { dirname, isAbsolute, join } from "node:path";
import type { Command } from "commander";
import type { Position } from "../../../base/answer.js";
import { failure } from "../../../base/errors.js";
import { parseDuration, parseSize } from "../../../base/quantities.js";
import { SERVE_SETTINGS } from "../../../sources/shirorc/serve-settings.js";
import type { Shirorc } from "../../../sources/shirorc/shirorc.js";
import { findShirorc } from "../../../sources/shirorc/shirorc.js";
import type { Invocation } from "../../command.js";
import { configFile } from "../../policy.js";

export const STORE_SETTINGS = ["sessions", "redis", "redis-prefix", "store-timeout"];

export function addSettings(command: Command, names: Iterable<string> = SERVE_SETTINGS.keys()): Command {
  for (const name of names) {
    // Every command has this flag already.
    if (name === "connect") continue;
    const [value, meaning] = SERVE_SETTINGS.get(name) ?? [];
    command.option(value ? `--${name} <${value}>` : `--${name}`, meaning);
  }
  return command;
}

export type DeclaredSettings = Pick<Shirorc, "serve" | "upstreams">;

/** The settings of `serve`: each from its flag, or else from `.shirorc`. */
export class Settings {
  readonly rc: DeclaredSettings;
  readonly #flags: ReadonlyMap<string, unknown>;

  constructor(invocation: Invocation, { serve, upstreams }: DeclaredSettings = findShirorc(configFile(invocation))) {
    this.rc = { serve, upstreams };
    this.#flags = new Map(
      Object.entries(invocation.options).map(([name, value]) => [
        name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`),
        value,
      ]),
    );
  }

  isFlagged(name: string): boolean {
    return this.#flags.has(name);
  }

  /** The line of `.shirorc` that sets it, unless a flag does. */
  placeOf(name: string): Position | undefined {
    return this.isFlagged(name) ? undefined : this.rc.serve.get(name)?.at;
  }

  text(name: string): string | undefined {
    return this.read(name, (text) => text);
  }

  /** A path in `.shirorc` is relative to that file. */
  file(name: string): string | undefined {
    const [text, at] = [this.text(name), this.rc.serve.get(name)?.at];
    return text === undefined || this.isFlagged(name) || !at || isAbsolute(text) ? text : join(dirname(at.file), text);
  }

  flag(name: string): boolean {
    return (
      this.read(name, (text) => (/^(true|false)$/.test(text) ? text === "true" : undefined), "true or false") ?? false
    );
  }

  list(name: string): string[] | undefined {
    return this.read(name, (text) => text.split(/[\s,]+/).filter(Boolean));
  }

  number(name: string, least: number, most = 1e9): number | undefined {
    return this.read(
      name,
      (text) => (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : undefined),
      `a whole number from ${least} to ${most}`,
    );
  }

  duration(name: string): number | undefined {
    return this.read(name, parseDuration, "a duration such as 30s, 10m or 12h");
  }

  size(name: string): number | undefined {
    return this.read(name, parseSize, "a size such as 16k or 100m");
  }

  /** The value is not quoted in an error, since a URL may hold a password. */
  read<T>(name: string, parse: (text: string) => T | undefined, expected = ""): T | undefined {
    const declared = this.isFlagged(name)
      ? { value: `${this.#flags.get(name)}`, at: undefined }
      : this.rc.serve.get(name);
    const value = declared && parse(declared.value);
    if (declared && value === undefined)
      throw failure(
        "ERR_SHIRO_ARGUMENT",
        "bad-argument",
        `${declared.at ? "" : "--"}${name} takes ${expected}`,
        declared.at,
        "See serve --help",
      );
    return value;
  }
}
