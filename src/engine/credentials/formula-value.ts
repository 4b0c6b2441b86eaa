// Works out what a formula gives for one password.

import { createCipheriv } from "node:crypto";
import { decodeBase64, decodeHex, utf8 } from "../../base/java.js";
import { derive } from "./derive.js";
import { type Conversion, type Formula, PBE_SALT_BYTES, type Variable } from "./formula.js";
import { type DigestAlgorithm, digestAlgorithm } from "./recipe.js";

export type Inputs = Readonly<Record<Variable, Buffer>>;

/** Undefined where the application's code would throw, as for a salt that is not hex under `unhex(salt)`. */
export async function evaluate(formula: Formula, inputs: Inputs): Promise<Buffer | undefined> {
  const bytes = await bytesOf(formula, inputs);
  return bytes && (formula.kind === "digest" || formula.kind === "pbe") ? Buffer.from(bytes.toString("hex")) : bytes;
}

/** Leaves a hash as bytes. For bcrypt it gives the input, because bcrypt's salt and cost are in the stored value. */
async function bytesOf(formula: Formula, inputs: Inputs): Promise<Buffer | undefined> {
  if (formula.kind === "constant") return utf8(formula.text);
  if (formula.kind === "join") {
    const parts = await Promise.all(formula.parts.map((part) => evaluate(part, inputs)));
    return parts.every((part) => part !== undefined) ? Buffer.concat(parts) : undefined;
  }
  if (!("of" in formula)) return inputs[formula.kind];
  const encodes = formula.kind === "hex" || formula.kind === "base64";
  const input = await (encodes ? bytesOf : evaluate)(formula.of, inputs);
  if (!input || formula.kind === "bcrypt") return input;
  if (formula.kind === "digest") return digest(formula.algorithm, formula.iterations, input);
  if (formula.kind !== "pbe") return convert(formula.kind, input);
  const [key, salt] = [await evaluate(formula.key, inputs), await evaluate(formula.salt, inputs)];
  return key && salt?.length === PBE_SALT_BYTES ? encrypt(input, key, salt, formula.iterations) : undefined;
}

export function convert(conversion: Conversion, input: Buffer): Buffer | undefined {
  switch (conversion) {
    case "upper":
      return Buffer.from(input.toString().toUpperCase());
    case "lower":
      return Buffer.from(input.toString().toLowerCase());
    case "unhex":
      return decodeHex(input.toString());
    case "unbase64":
      return decodeBase64(input.toString(), "strict");
    default:
      return Buffer.from(input.toString(conversion));
  }
}

async function digest(algorithm: DigestAlgorithm, iterations: number, input: Buffer): Promise<Buffer> {
  return Buffer.from(await derive({ kind: "digest", algorithm, iterations, salt: Buffer.alloc(0) }, input));
}

/** PBES1 of RFC 8018. OpenSSL no longer offers DES, but triple DES with one key used three times is the same cipher. */
async function encrypt(text: Buffer, password: Buffer, salt: Buffer, iterations: number): Promise<Buffer> {
  const derived = await digest(digestAlgorithm("MD5") as DigestAlgorithm, iterations, Buffer.concat([password, salt]));
  const key = derived.subarray(0, 8);
  const cipher = createCipheriv("des-ede3-cbc", Buffer.concat([key, key, key]), derived.subarray(8));
  return Buffer.concat([cipher.update(text), cipher.final()]);
}
