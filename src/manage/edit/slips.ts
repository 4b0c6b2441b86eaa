// Finds arguments that were probably meant as several permissions or roles, or that have stray spaces or quotes.

import { looksLikeAction } from "../../review/lint/observe.js";
import type { Draft } from "./draft.js";

/** Captures what people put between the items of a list. */
const DIVIDER = /(\s*[,;|，；、][\s,;|，；、]*|\s+)/;

/** The names that the config's permissions use. */
interface Vocabulary {
  /** First parts. */
  readonly resources: ReadonlySet<string>;
  /** Second parts. */
  readonly actions: ReadonlySet<string>;
}

/** The permissions that the arguments probably stand for. Arguments without a slip come back as they are. */
export function meantPermissions(draft: Draft, args: readonly string[]): string[] {
  if (!args.some((arg) => DIVIDER.test(arg) || unwrapped(arg) !== arg)) return [...args];
  const vocabulary = vocabularyOf(draft, args);
  // The shell splits an unquoted `a:b, c:d` after its comma.
  const lists = args
    .join("\0")
    .replace(/([,;])\0|\0(?=[,;])/g, "$1 ")
    .split("\0");
  return lists.flatMap((list) => splitPermissions(list, vocabulary));
}

/** How Shiro reads a permission that may still be two, such as `a:b,c:d`. Undefined if it leaves no such doubt. */
export function doubtfulReading(permission: string): string | undefined {
  if (/\s/.test(permission)) return "its spaces are part of its names";
  const parts = permission.split(":");
  const list = parts.slice(1, -1).find((part, i) => {
    const last = part.split(",").slice(1).at(-1);
    // A list of actions is usually followed by an id.
    const next = parts[i + 2] ?? "";
    return last !== undefined && (looksLikeAction(next) || (!looksLikeAction(last) && !/^\d/.test(next)));
  });
  return list && `${list} is a list in the middle of it`;
}

function splitPermissions(list: string, vocabulary: Vocabulary): string[] {
  const [first = "", ...rest] = unwrapped(list.trim())
    .replace(/\s*:\s*/g, ":")
    .split(DIVIDER);
  const permissions = [first];
  for (let i = 0; i < rest.length; i += 2) {
    const [divider = "", word = ""] = rest.slice(i, i + 2);
    if (word === "") continue;
    const current = permissions.pop() as string;
    const joiner = joinerOf(current, divider, word, vocabulary);
    permissions.push(...(joiner === undefined ? [current, word] : [current + joiner + word]));
  }
  return permissions.map(unwrapped).filter(Boolean);
}

/** What should stand between a permission and the next word if the word belongs to it. Undefined if it starts another. */
function joinerOf(
  current: string,
  divider: string,
  word: string,
  { resources, actions }: Vocabulary,
): string | undefined {
  const isAction = (name: string) => looksLikeAction(name) || actions.has(name.toLowerCase());
  const [head = "", next] = word.split(":");
  const [currentHead = "", ...currentParts] = current.split(":");
  // If a permission starts with an action, as read:doc does, that is the config's style.
  const lastName = currentParts.at(-1)?.split(",").at(-1) ?? "";
  const actionsComeFirst = looksLikeAction(currentHead) && !looksLikeAction(lastName);
  const continuesActions = currentParts.length > 0 && isAction(head) && !actionsComeFirst;
  if (current === "" || (/["']$/.test(current) && /^["']/.test(word))) return undefined;
  if (divider === ",") {
    if (next === undefined || currentParts.length === 0 || continuesActions) return ",";
    return head === "*" || resources.has(head.toLowerCase()) || isAction(next) || isAction(head) ? undefined : ",";
  }
  if (divider.trim() === "") {
    if (next !== undefined) return currentParts.length > 0 ? undefined : divider;
    return continuesActions && isAction(lastName) ? "," : divider;
  }
  const listsActions = /^\s*[,，、]/.test(divider) && next === undefined && currentParts.length > 0 && head !== "*";
  return continuesActions || listsActions ? "," : undefined;
}

function vocabularyOf(draft: Draft, args: readonly string[]): Vocabulary {
  const granted = [...draft.names("role").keys()].flatMap((role) => draft.get("role", role)?.items ?? []);
  const asked = [...draft.rules().values()].flatMap(({ chain }) => chain.match(/[\w.-]+:[\w.:-]+/g) ?? []);
  const namesIn = (permissions: readonly string[], part: number) =>
    new Set(permissions.flatMap((permission) => permission.toLowerCase().split(":")[part]?.split(",") ?? []));
  const actions = namesIn([...granted, ...asked], 1);
  actions.delete("*");
  return { resources: namesIn([...granted, ...asked, ...args], 0), actions };
}

/** The roles that the arguments probably stand for. A space alone is no slip, since `Domain Admins` is a usual name. */
export function meantRoles(draft: Draft, args: readonly string[]): string[] {
  const exists = (role: string) => draft.get("role", role) !== undefined || draft.membersOf(role).length > 0;
  return args.flatMap((arg) => {
    if ((!DIVIDER.test(arg) && unwrapped(arg) === arg) || exists(arg)) return [arg];
    return unwrapped(arg)
      .split(/[;|，；、]/)
      .map((piece) => unwrapped(piece.trim()))
      .flatMap((piece) => {
        const words = piece.split(/\s+/).map(unwrapped);
        return !exists(piece) && words.some(exists) ? words : [piece];
      })
      .filter(Boolean);
  });
}

/** Without the quotes or brackets that were copied along with it. */
function unwrapped(text: string): string {
  return text.replace(/^\[(.*)\]$/s, "$1").replace(/^(["'])((?:(?!\1).)*)\1$/s, "$2");
}
