import { badArgument } from "../../../base/errors.js";
import { didYouMean } from "../../../base/suggest.js";
import { parseVersion, releaseNote, type ShiroVersion } from "../../../engine/config/versions.js";
import { holdingQuestion } from "../../../review/questions/holding.js";
import { loginQuestion } from "../../../review/questions/login.js";
import type { Question } from "../../../review/questions/policy.js";
import { requestQuestion } from "../../../review/questions/request.js";

export type Fields = Readonly<Record<string, unknown>>;

export interface BatchQuestion {
  readonly question: Question;
  readonly config: string | undefined;
  readonly shiro: ShiroVersion | undefined;
  /** Set when the line asks for a release of Shiro other than the one that answers. */
  readonly note: string | undefined;
}

const ANY = ["id", "config", "shiro", "user"];

/** Maps the field that identifies each kind of question to the fields which that kind allows. */
const KINDS: ReadonlyMap<string, ReadonlySet<string>> = new Map([
  ["url", new Set([...ANY, "url", "method", "remembered", "ip", "headers", "roles", "permissions"])],
  ["password", new Set([...ANY, "password"])],
  ["permission", new Set([...ANY, "permission"])],
  ["role", new Set([...ANY, "role"])],
]);

export function parseFields(line: string): Fields {
  let value: unknown;
  try {
    value = JSON.parse(line);
  } catch {
    // The parser's own message quotes the line, which may hold a password.
    throw badArgument("the line is not JSON", "Write one JSON object a line");
  }
  if (!isRecord(value)) throw badArgument("the line is not a JSON object", "Write one JSON object a line");
  return value;
}

/**
 * A null field counts as absent. An unknown field is an error, because ignoring it would answer a different question.
 */
export function questionOf(fields: Fields): BatchQuestion {
  const given = Object.keys(fields).filter((name) => fields[name] !== null);
  const kinds = given.filter((name) => KINDS.has(name));
  const allowed = kinds.length === 1 ? KINDS.get(kinds[0] as string) : undefined;
  if (!allowed) throw badArgument("a question has exactly one of url, password, permission and role");
  const stray = given.find((name) => !allowed.has(name));
  if (stray !== undefined) {
    throw badArgument(`a ${kinds[0]} question has no field "${stray}"`, didYouMean(stray, allowed, "Remove it"));
  }
  const shiro = typeof fields.shiro === "number" ? fields.shiro : text(fields, "shiro");
  return {
    question: build(kinds[0] as string, fields),
    config: text(fields, "config"),
    shiro: shiro === undefined ? undefined : parseVersion(shiro),
    note: releaseNote(shiro),
  };
}

function build(kind: string, fields: Fields): Question {
  const subject = text(fields, kind) as string;
  const user = text(fields, "user");
  if (kind === "url") {
    const remembered = fields.remembered ?? false;
    if (typeof remembered !== "boolean") throw badArgument("remembered must be true or false");
    return requestQuestion({
      url: subject,
      user,
      remembered,
      roles: texts(fields, "roles"),
      permissions: texts(fields, "permissions"),
      method: text(fields, "method"),
      ip: text(fields, "ip"),
      headers: headersOf(fields),
    });
  }
  if (user === undefined) throw badArgument(`a ${kind} question needs a user`);
  return kind === "password"
    ? loginQuestion(user, subject)
    : holdingQuestion(user, kind === "role" ? "role" : "permission", [subject], "all");
}

function headersOf(fields: Fields): [string, string][] {
  const headers = fields.headers ?? {};
  if (!isRecord(headers)) throw badArgument("headers must be an object");
  return Object.keys(headers).map((name) => [name, text(headers, name) ?? ""]);
}

function text(fields: Fields, name: string): string | undefined {
  const value = fields[name] ?? undefined;
  if (value !== undefined && typeof value !== "string") throw badArgument(`${name} must be a string`);
  return value;
}

function texts(fields: Fields, name: string): string[] | undefined {
  const value = fields[name] ?? undefined;
  if (value === undefined || (Array.isArray(value) && value.every((item) => typeof item === "string"))) return value;
  throw badArgument(`${name} must be an array of strings`);
}

function isRecord(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
