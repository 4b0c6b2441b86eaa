// How Knox's realm and its context factory differ from others of their kind.

import { trim } from "../../../base/java.js";
import type { Bean } from "../../../engine/config/bean.js";
import { type DirectorySettings, mechanismOf, written } from "../../directory/settings.js";
import { note } from "../../directory/steps.js";
import type { Dialect, NameParts } from "../searching-ldap/model.js";

/** A name that holds its own placeholder is filled in without end. */
const MOST_ROUNDS = 50;

/** Knox escapes nothing. It looks for the next placeholder in the text that it has filled so far, the name included. */
function fill(template: string, parts: NameParts): string | undefined {
  let text = template;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const next = /\{(\d+)\}/.exec(text);
    if (!next) return text;
    const index = Number(next[1]);
    const value = index < parts.length ? asReplacement(parts[index] ?? "", next) : undefined;
    if (value === undefined) return undefined;
    text = text.slice(0, next.index) + value + text.slice(next.index + next[0].length);
  }
  return undefined;
}

/** Java reads the name as the replacement for a match: a backslash is dropped, and `$1` is a part of the placeholder. */
function asReplacement(name: string, placeholder: RegExpExecArray): string | undefined {
  let isValid = true;
  const text = name.replace(/\\(.)?|\$(?:0*(1)|(0)+)?/gs, (_, escaped?: string, one?: string, zero?: string) => {
    const value = escaped ?? placeholder[Number(one ?? zero)];
    isValid &&= value !== undefined;
    return value ?? "";
  });
  return isValid ? text : undefined;
}

export const KNOX_DIALECT: Dialect = {
  title: "Knox",
  fill,
  wholeName: /\{[01]\}/g,
  memberPrefix: "uid={0}",
  readsOnePage: false,
  throwsOnFailure: true,
  afterFailure: "Knox's look-up of groups throws, and the request gets a 500",
  nestingRemedy: "Add the user to that group directly",
  remarkOnName(user, at) {
    if (!/[*()\\$,+"<>;]|\{\d+\}/.test(user)) return undefined;
    const message =
      "Knox does not escape a name, so its special characters can break a DN or filter, or reach another entry";
    return note("near-miss", message, at, "Limit the names that people can type with principalRegex");
  },
};

/** The service account has a mechanism of its own, and its password is trimmed. */
export function knoxConnection(settings: DirectorySettings, factory: Bean): DirectorySettings {
  const { systemUsername, systemPassword, systemMechanism } = settings;
  const own = written(factory, "systemAuthenticationMechanism");
  return {
    ...settings,
    systemMechanism: systemUsername.value === null || own.value === null ? systemMechanism : mechanismOf(own),
    systemPassword: { ...systemPassword, value: trim(systemPassword.value ?? "") || null },
  };
}
