// Finds the recipe that turns a known password into a stored value.

import { hash } from "node:crypto";
import { decodeBase64, decodeHex, utf8 } from "../../base/java.js";
import { expectationOf } from "./expectation.js";
import { PBE_NAME } from "./formula.js";
import { formulaMatcher, parseFormula } from "./formula-parser.js";
import { evaluate, type Inputs } from "./formula-value.js";
import { Password } from "./password.js";

export interface Clues {
  readonly stored: string;
  readonly password: string;
  readonly name: string | undefined;
  readonly salt: Buffer | undefined;
  /** Every number of iterations up to this one is tried. */
  readonly iterations: number;
}

export interface Guess {
  readonly recipe: string | undefined;
  /** The kinds of recipe that were tried, in words. */
  readonly tried: readonly string[];
}

/** One way to read a stored value as a digest. */
interface Reading {
  readonly algorithm: string;
  readonly digest: Buffer;
  /** A salt that is part of the stored value. */
  readonly salt?: Buffer;
  /** Writes the whole recipe around the call that makes the digest. */
  wrap(call: string): string;
}

const DIGEST_BYTES = { md5: 16, sha1: 20, sha224: 28, sha256: 32, sha384: 48, sha512: 64 };
const SALTS = ["salt", "unhex(salt)", "unbase64(salt)", "md5(salt)", "unhex(md5(salt))"];
const NAMES = ["username", "lower(username)"];
/** A salt that shares its column with the digest has one of these lengths, in characters. */
const EMBEDDED_SALTS = [8, 16, 32];

export async function guessFormula(clues: Clues): Promise<Guess> {
  const { stored, name, salt, iterations } = clues;
  const password = new Password(clues.password);
  const tried = new Set<string>();
  const matches = async (recipe: string) =>
    (await password.meets(expectationOf(formulaMatcher(recipe), { password: stored, name, salt }))) === true;

  for (const [kind, recipe] of wholeRecipes(clues)) {
    tried.add(kind);
    if (await matches(recipe)) return { recipe, tried: [...tried] };
  }
  for (const reading of readingsOf(stored)) {
    tried.add(`${reading.algorithm}${reading.salt ? " beside its salt" : ""}`);
    const call = await findCall(reading, { ...clues, salt: reading.salt ?? salt }, iterations);
    const recipe = call && reading.wrap(call);
    if (recipe && (await matches(recipe))) return { recipe, tried: [...tried] };
  }
  return { recipe: undefined, tried: [...tried] };
}

/** The recipes that do not end in a digest. */
function wholeRecipes({ stored, name, salt }: Clues): (readonly [kind: string, recipe: string])[] {
  if (/^(\{bcrypt\})?\$2[aby]?\$/.test(stored)) {
    const prefix = stored.startsWith("{") ? '"{bcrypt}" + ' : "";
    const inputs = ["md5(password)", "sha256(password)", ...(salt ? ["password + salt", "salt + password"] : [])];
    return ["bcrypt", ...inputs.map((input) => `bcrypt(${input})`)].map((call) => ["bcrypt", prefix + call]);
  }
  const encrypted = [PBE_NAME, `${PBE_NAME}(username, password, salt)`] as const;
  return [["clear text", "password"], ...(name !== undefined && salt ? [encrypted] : [])];
}

function* readingsOf(stored: string): Generator<Reading> {
  const inCase = (text: string, call: string) => (/[A-F]/.test(text) ? `upper(${call})` : call);
  const [hex, base64] = [decodeHex(stored), decodeBase64(stored, "strict")];
  const digests = Object.entries(DIGEST_BYTES);
  for (const [algorithm, bytes] of digests) {
    if (hex?.length === bytes) yield { algorithm, digest: hex, wrap: (call) => inCase(stored, call) };
    if (!hex && base64?.length === bytes) yield { algorithm, digest: base64, wrap: (call) => `base64(${call})` };
  }
  for (const [algorithm, bytes] of digests) {
    const length = stored.length - 2 * bytes;
    const text = stored.slice(length);
    const digest = EMBEDDED_SALTS.includes(length) && decodeHex(text);
    if (digest)
      yield { algorithm, digest, salt: utf8(stored.slice(0, length)), wrap: (call) => `salt + ${inCase(text, call)}` };
  }
}

/** Hashes each likely input again and again, so that one pass tries every number of iterations. */
async function findCall({ algorithm, digest }: Reading, clues: Clues, most: number): Promise<string | undefined> {
  const inputs: Inputs = {
    password: utf8(clues.password),
    username: utf8(clues.name ?? ""),
    salt: clues.salt ?? Buffer.alloc(0),
  };
  const seen = new Set<string>();
  for (const input of likelyInputs(algorithm, clues)) {
    let bytes = await evaluate(parseFormula(`${algorithm}(${input})`), inputs).then((hex) => decodeHex(`${hex}`));
    if (!bytes || seen.has(bytes.toString("hex"))) continue;
    seen.add(bytes.toString("hex"));
    for (let count = 1; count <= most; count++, bytes = hash(algorithm, bytes, "buffer"))
      if (bytes.equals(digest)) return `${algorithm}(${input}${count > 1 ? `, ${count}` : ""})`;
  }
  return undefined;
}

/** The simplest come first, since `lower(username)` is the same as `username` for most names. */
function likelyInputs(algorithm: string, { name, salt }: Clues): string[] {
  const [names, salts] = [name === undefined ? [] : NAMES, salt?.length ? SALTS : []];
  const extras = [[], ...[...salts, ...names].map((one) => [one]), ...names.flatMap((a) => salts.map((b) => [a, b]))];
  const around = (password: string) => extras.flatMap((extra) => orders([password, ...extra]));
  const plain = [...salts.slice(0, 1), ...names];
  const hashed = [...new Set([`${algorithm}(password)`, "md5(password)", "upper(md5(password))"])];
  return [
    ...around("password"),
    ...hashed.flatMap(around),
    ...plain.flatMap((one) => [
      ...orders(["password", one]).map((inner) => `${algorithm}(${inner})`),
      `${one} + password + ${one}`,
      `${one} + password + password`,
      `${one} + ":" + password`,
      `${one} + "#" + password`,
      `password + "{" + ${one} + "}"`,
    ]),
    "password + password",
    `${algorithm}(${algorithm}(password))`,
    ...around("lower(password)"),
  ];
}

/** The parts joined in every order. */
function orders(parts: readonly string[]): string[] {
  if (parts.length === 1) return [...parts];
  return parts.flatMap((first, i) => orders(parts.toSpliced(i, 1)).map((rest) => `${first} + ${rest}`));
}
