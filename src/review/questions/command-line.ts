import { nameOfConfig } from "../../sources/database/names.js";
import type { ReviewOptions } from "./options.js";
import type { Witness } from "./witness.js";

/** The command that asks a question, for someone to paste into a POSIX shell. */
export function commandFor(question: Witness, config: string, options: ReviewOptions): string {
  const { url, user, remembered, roles = [], permissions = [], method, ip, headers = {}, role, permission } = question;
  const flag = (name: string, value: string | undefined) => (value === undefined ? [] : [name, value]);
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
  const all = [
    "shiro-cli",
    ...words,
    ...flag(
      "-c",
      config === ((options.env ?? process.env).SHIRO_CONFIG || "shiro.ini") ? undefined : nameOfConfig(config),
    ),
    ...flag("--realm", options.realm && nameOfConfig(options.realm)),
    ...flag("--application", options.application),
    ...flag("--shiro", options.shiro?.toString()),
  ];
  return all.map((word) => (/^[\w/.:,=@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");
}
