import { byPosition, type Diagnostics } from "../../base/diagnostics.js";
import { failure, ShiroError, withPosition } from "../../base/errors.js";
import { utf8 } from "../../base/java.js";
import { apparentHash } from "../../engine/credentials/formats.js";
import { generatePassword } from "../../engine/credentials/generate.js";
import { type Hasher, type HashInput, hashAll } from "../../engine/credentials/scheme.js";
import { writeUser } from "../../engine/ini/write.js";
import { checkName } from "../edit/accounts.js";
import type { SeedRow } from "./csv.js";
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
  const firstLines = new Map<string, number | undefined>();
  const inputs = rows.map(({ name, password, salt, roles, at }): HashInput => {
    const input = {
      user: name,
      password: password || (generate ? generatePassword() : ""),
      salt: salt === undefined ? undefined : utf8(salt),
    };
    if (firstLines.has(name) && name !== "")
      diagnostics.fault("bad-row", `this user name is on line ${firstLines.get(name)} too`, at, "Keep one of the rows");
    else firstLines.set(name, at.line);
    if (input.password === "")
      diagnostics.fault("bad-row", "this row has no password", at, "Give it one, or pass --generate");
    if (apparentHash(password) === "shiro")
      diagnostics.fault("bad-row", "this row's password is a hash already", at, "Leave the row out");
    try {
      withPosition(at, () => {
        checkName(name, "user");
        for (const role of roles) checkName(role, "role");
        if (input.password !== "") hasher.check(input);
        if (asIni) writeUser(name, "-", roles);
      });
    } catch (error) {
      if (!(error instanceof ShiroError)) throw error;
      for (const { message, remedy } of error.reasons) diagnostics.fault("bad-row", message, at, remedy);
    }
    return input;
  });
  if (diagnostics.faults.length > 0) throw new ShiroError("ERR_SHIRO_INPUT", diagnostics.faults.sort(byPosition));
  if (rows.length === 0)
    throw failure(
      "ERR_SHIRO_INPUT",
      "bad-csv",
      "the file has no accounts",
      { file },
      "Add rows of username, password and roles",
    );

  const hashes = await hashAll(hasher, inputs, options.progress);
  return rows.map(({ name, roles, password }, i) => ({
    name,
    roles,
    password: "",
    ...hashes[i],
    generated: password === "" ? inputs[i]?.password : undefined,
  }));
}
