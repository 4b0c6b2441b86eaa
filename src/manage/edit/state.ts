// A config as it was before an edit, or after it. It is held in memory, so that reading it needs no lock.

import { getOrCreate } from "../../base/lazy.js";
import type { Environment } from "../../engine/config/context.js";
import type { IniDocument } from "../../engine/ini/document.js";
import { splitTexts } from "../../engine/ini/list.js";
import type { Cell } from "../../sources/database/schema.js";
import { DEFAULT_APPLICATION } from "../../sources/database/schema.js";
import { documentOfRows } from "../../sources/database/stored-document.js";
import type { Tables } from "../../sources/database/tables.js";
import type { Shirorc } from "../../sources/shirorc/shirorc.js";
import { databaseSource, type Source } from "../../sources/source.js";

export interface State {
  /** The text of a shiro.ini. A database has none. */
  readonly text: string;
  /** The default application, and every other that has rules. */
  readonly applications: ReadonlySet<string>;
  source(application: string): Source;
  rolesByUser(): Iterable<readonly [user: string, roles: readonly string[]]>;
  withoutUsers(users: ReadonlySet<string>): State;
}

export function iniState(document: IniDocument, text: string, rc: Shirorc, env: Environment): State {
  const section = document.sections.get("users");
  return {
    text,
    applications: new Set([DEFAULT_APPLICATION]),
    source: () => ({ document, rc, env }),
    *rolesByUser() {
      for (const [user, { value }] of section?.entries ?? []) yield [user, splitTexts(value).slice(1)];
    },
    withoutUsers(users) {
      if (!section) return this;
      const entries = new Map([...section.entries].filter(([user]) => !users.has(user)));
      const sections = new Map(document.sections).set("users", { ...section, entries });
      return iniState({ ...document, sections }, text, rc, env);
    },
  };
}

export function databaseState(tables: Tables, rc: Shirorc, env: Environment): State {
  const { label, rows } = tables;
  return {
    text: "",
    applications: new Set([DEFAULT_APPLICATION, ...rows.filter_chains.map(([application]) => `${application}`)]),
    source(application) {
      // Each application that an edit concerns is compared on its own, so none is unread.
      const document = { ...documentOfRows(rows, label, application, true), unread: undefined };
      return { ...databaseSource(document, rc, env), tables };
    },
    rolesByUser() {
      const roles = new Map(rows.users.map(([user]): [string, string[]] => [`${user}`, []]));
      for (const [user, role] of rows.user_roles) getOrCreate(roles, `${user}`, () => []).push(`${role}`);
      return roles;
    },
    withoutUsers(users) {
      const stays = ([user]: readonly Cell[]) => !users.has(`${user}`);
      const fewer = { ...rows, users: rows.users.filter(stays), user_roles: rows.user_roles.filter(stays) };
      return databaseState({ label, rows: fewer }, rc, env);
    },
  };
}
