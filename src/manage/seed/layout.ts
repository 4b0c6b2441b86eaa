// Which column of a CSV holds what.

import { badArgument } from "../../base/errors.js";
import { didYouMean } from "../../base/suggest.js";

export type Column = "name" | "password" | "roles" | "salt";
/** The cell indexes of each column. Only the roles may have more than one. */
export type Layout = Readonly<Record<Column, readonly number[]>>;

export const UNHEADED: Layout = { name: [0], password: [1], roles: [2], salt: [] };

/**
 * Patterns for headings in lower case, without spaces or punctuation. A later pattern is used only if no earlier one
 * matches.
 */
const HEADINGS: Readonly<Record<Column, readonly RegExp[]>> = {
  name: [
    /^(username|login(name)?|benutzername|用户名)$/,
    /^(user|account(name)?|benutzer|utilisateur|usuario|用户|账号)$/,
    /^(userid|name|e?mail(address)?)$/,
  ],
  password: [
    /^(pass(word|wd|phrase)?|pwd?|passwort|kennwort|motdepasse|contraseña|senha|密码)$/,
    /^(initial|new|temp(orary)?|plain(text)?|clear(text)?|user|初始)(password|密码)$/,
  ],
  roles: [/^((user)?roles?(names?)?\d*|rollen?|rôles?|角色)$/, /^groups?\d*$/],
  salt: [/^salt$/],
};
const COLUMN_NAMES = new Set(["username", "password", "roles", "salt"]);

/** Undefined unless the cells are headings that we understand. */
export function layoutOfHeadings(cells: readonly string[]): Layout | undefined {
  const words = cells.map(squeezed);
  const find = (column: Column) =>
    HEADINGS[column]
      .map((form) => words.flatMap((word, i) => (form.test(word) ? [i] : [])))
      .find((found) => found.length > 0) ?? [];
  const [name, password, roles, salt] = [
    find("name").slice(0, 1),
    find("password").slice(0, 1),
    find("roles"),
    find("salt").slice(0, 1),
  ];
  // Such a row is as likely an account that has a poor password and the role user.
  if (name[0] === 2 && words[2] === "user" && password[0] === 1 && roles.length === 0) return undefined;
  const alone = cells.length === 1 && /^user(name)?$/.test(words[0] ?? "");
  return name.length > 0 && (alone || password.length + roles.length > 0) ? { name, password, roles, salt } : undefined;
}

/** `columns` names each column in order, with `-` or nothing for one to skip. */
export function layoutOfColumns(columns: readonly string[]): Layout {
  const layout: Record<Column, number[]> = { name: [], password: [], roles: [], salt: [] };
  const usage = "Write the columns in order, as in --columns username,password,roles, with - for one to skip";
  for (const [i, text] of columns.entries()) {
    const word = squeezed(text);
    if (word === "") continue;
    const column = (Object.keys(HEADINGS) as Column[]).find((one) => HEADINGS[one].some((form) => form.test(word)));
    if (!column)
      throw badArgument(
        `item ${i + 1} of --columns is not username, password, roles, salt or -`,
        didYouMean(word, COLUMN_NAMES, usage),
      );
    if (layout[column].push(i) > 1 && column !== "roles")
      throw badArgument(`item ${i + 1} of --columns repeats an earlier one, which only roles may do`, usage);
  }
  if (layout.name.length === 0) throw badArgument("--columns has no username", usage);
  return layout;
}

function squeezed(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, "");
}
