import { badArgument } from "../base/errors.js";
import { generatePassword } from "../engine/credentials/generate.js";
import type { Invocation } from "./command.js";
import { readPassword } from "./stdin.js";

/** A password to store: made up under `--generate`, typed twice at a terminal, or else read from stdin. */
export async function newPassword(
  { io, options }: Invocation<{ readonly generate?: boolean }>,
  user: string | undefined,
): Promise<{ password: string; generated?: string }> {
  if (options.generate) {
    const generated = generatePassword();
    return { password: generated, generated };
  }
  const password = await readPassword(io, user === undefined ? "Password:" : `New password for ${user}:`);
  if (password === "") throw badArgument("the password is empty", "Give a password, or pass --generate");
  if (io.stdin().isTTY && (await readPassword(io, "The same again:")) !== password) {
    throw badArgument("the two passwords differ", "Try again");
  }
  return { password };
}

/** Under `--json` it is in the result. */
export function announcePassword({ options, print }: Invocation, generated: string | undefined): void {
  if (generated && !options.json) print.note(`the password is ${generated} and is shown only this once`);
}
