import { byPosition, type Diagnostics } from "../../base/diagnostics.js";
import { failure, ShiroError } from "../../base/errors.js";
import { utf8 } from "../../base/java.js";
import { apparentHash } from "../../engine/credentials/formats.js";
import { generatePassword } from "../../engine/credentials/generate.js";
import { type Hasher, type HashInput, hashAll } from "../../engine/credentials/scheme.js";
import { writeUser } from "../../engine/ini/write.js";
import type { SeedRow } from "./csv.js";
import { checkName } from "./names.js";
import type { SeededAccount } from "./output.js";

export interface SeedOptions {
  readonly file: string;
  readonly hasher: Hasher;
  /** Makes up a password for each row that has none. */
  readonly generate: boolean;
  /** Whether the accounts must fit in `[users]`. */
  readonly asIni: boolean;
  progress(done: number, of: number): void;
}

/**
 * Validates every row, and hashes only if all are valid. `diagnostics` holds the problems found in reading the rows.
 */
export async function seedAccounts(
  rows: readonly SeedRow[],
  diagnostics: Diagnostics,
  options: SeedOptions,
): Promise<SeededAccount[]> {
  const { hasher, generate, asIni, file } = options;
  const inputs: HashInput[] = [];
  checkRows(rows, diagnostics, file, ({ name, password, salt, roles }, fault) => {
    const input = {
      user: name,
      password: password || (generate ? generatePassword() : ""),
      salt: salt === undefined ? undefined : utf8(salt),
    };
    inputs.push(input);
    if (input.password === "") fault("this row has no password", "Give it one, or pass --generate");
    else hasher.check(input);
    if (asIni) writeUser(name, "-", roles);
  });

  const hashes = await hashAll(hasher, inputs, options.progress);
  return rows.map(({ name, roles, password }, i) => ({
    name,
    roles,
    password: "",
    ...hashes[i],
    generated: password === "" ? inputs[i]?.password : undefined,
  }));
}

/** Throws one error for all the bad rows. `check` tests what the caller needs of a row, and may throw or call `fault`. */
export function checkRows(
  rows: readonly SeedRow[],
  diagnostics: Diagnostics,
  file: string,
  check: (row: SeedRow, fault: (message: string, remedy?: string) => void) => void,
): void {
  const firstLines = new Map<string, number | undefined>();
  for (const row of rows) {
    const { name, password, roles, at } = row;
    const fault = (message: string, remedy?: string) => diagnostics.fault("bad-row", message, at, remedy);
    if (firstLines.has(name) && name !== "")
      fault(`this user name is on line ${firstLines.get(name)} too`, "Keep one of the rows");
    else firstLines.set(name, at.line);
    if (apparentHash(password) === "shiro") fault("this row's password is a hash already", "Leave the row out");
    try {
      checkName(name, "user");
      for (const role of roles) checkName(role, "role");
      check(row, fault);
    } catch (error) {
      if (!(error instanceof ShiroError)) throw error;
      for (const { message, remedy } of error.reasons) fault(message, remedy);
    }
  }
  if (diagnostics.faults.length > 0) throw new ShiroError("ERR_SHIRO_INPUT", diagnostics.faults.sort(byPosition));
  if (rows.length === 0)
    throw failure(
      "ERR_SHIRO_INPUT",
      "bad-csv",
      "the file has no accounts",
      { file },
      "Add rows of username, password and roles",
    );
}
