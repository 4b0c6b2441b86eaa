import { nameOfConfig } from "../../sources/database/names.js";
import type { ReviewOptions } from "./options.js";
import type { Witness } from "./witness.js";

/** The command that asks a question, for someone to paste into a POSIX shell. */
export function commandFor(question: Witness, config: string, options: ReviewOptions): string {
  const { url, user, remembered, roles = [], permissions = [], method, ip, headers = {}, role, permission } = question;
  const words =
    url === undefined
      ? [role === undefined ? "check-perm" : "check-role", user ?? "", role ?? permission ?? ""]
      : [
          ...["check-url", url, ...flag("--method", method === "GET" ? undefined : method), ...flag("--user", user)],
          ...roles.flatMap((name) => ["--role", name]),
          ...permissions.flatMap((name) => ["--perm", name]),
          ...(remembered ? ["--remembered"] : []),
          ...flag("--ip", ip === "127.0.0.1" ? undefined : ip),
          ...Object.entries(headers).flatMap(([name, value]) => ["--header", `${name}: ${value}`]),
        ];
  return commandOn(config, options, options.connect ? [...words, "--connect"] : words);
}

/** The options that say how a config is read, and so belong in every command about it. */
export type ReadingOptions = Pick<
  ReviewOptions,
  "shiro" | "product" | "encoding" | "realm" | "application" | "profile"
>;

/** A command with `-c` and the options that the config was read with, so that it cannot reach another file. */
export function commandOn(config: string, options: ReadingOptions, words: readonly string[]): string {
  return commandLine([...words, "-c", nameOfConfig(config)], options);
}

/** For a command that takes its file as an argument. */
export function commandLine(words: readonly string[], options: ReadingOptions = {}): string {
  return [
    "shiro-cli",
    ...words,
    ...flag("--realm", options.realm && nameOfConfig(options.realm)),
    ...flag("--application", options.application),
    ...flag("--profile", options.profile?.toString()),
    ...flag("--product", options.product),
    ...flag("--shiro", options.shiro?.toString()),
    ...flag("--encoding", options.encoding),
  ]
    .map((word) => (/^[\w/.:,=@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(" ");
}

function flag(name: string, value: string | undefined): string[] {
  return value === undefined ? [] : [name, value];
}
