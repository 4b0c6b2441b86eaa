import { stringify } from "csv-stringify/sync";
import { asText } from "../../base/markup.js";
import type { Credentials } from "../../engine/credentials/expectation.js";
import { saltColumn } from "../../engine/credentials/expectation.js";
import { writeUser } from "../../engine/ini/write.js";
import type { Dialect } from "../../sources/database/schema.js";
import { accountsScript } from "../../sources/database/script.js";
import { accountRows } from "../export/snapshot.js";

export interface SeededAccount extends Credentials {
  readonly name: string;

  readonly roles: readonly string[];
  /** The password itself, if we made it up. */
  readonly generated?: string | undefined;
}

export const SEED_FORMATS = ["ini", "csv", "json", "sql"] as const;
export type SeedFormat = (typeof SEED_FORMATS)[number];

export function seedJson(accounts: readonly SeededAccount[]): object[] {
  return accounts.map(({ name, roles, generated, ...stored }) => ({
    username: name,
    hash: stored.password,
    salt: saltColumn(stored),
    roles,
    generatedPassword: generated,
  }));
}

export function seedIni(accounts: readonly SeededAccount[]): string {
  return accounts.map(({ name, password, roles }) => `${writeUser(name, password, roles)}\n`).join("");
}

export function seedCsv(accounts: readonly SeededAccount[]): string {
  const salted = accounts.some((account) => account.salt);
  const generated = accounts.some((account) => account.generated);
  const rows = accounts.map((account) => [
    asText(account.name),
    account.password,
    asText(account.roles.join(",")),
    ...(salted ? [saltColumn(account) ?? ""] : []),
    ...(generated ? [account.generated ?? ""] : []),
  ]);
  return stringify([
    ["username", "hash", "roles", ...(salted ? ["salt"] : []), ...(generated ? ["generated_password"] : [])],
    ...rows,
  ]);
}

export function generatedCsv(accounts: readonly SeededAccount[]): string {
  return stringify([
    ["username", "password"],
    ...accounts.flatMap(({ name, generated }) => (generated ? [[asText(name), generated]] : [])),
  ]);
}

export function seedSql(accounts: readonly SeededAccount[], dialect: Dialect, withRoles: boolean): string {
  const roles = [...new Set(accounts.flatMap((account) => account.roles))].map((role) => [role]);
  return accountsScript({ ...accountRows(accounts), roles }, dialect, withRoles);
}
