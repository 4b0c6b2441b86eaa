// The part of a config that the page needs to run the evaluator, and its form as text.

import { Doubt, doubt, type Position, positionOf, type Reason } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import type { WrittenGrant } from "../../engine/config/account-store.js";
import type { FilterConfig, Resolvers, SecurityConfig } from "../../engine/config/model.js";
import { describeVisitor, pass, supplied } from "../../engine/urls/filters/filter.js";
import { NO_INPUTS } from "../../engine/urls/filters/unconditional.js";

export interface UrlModel {
  readonly config: Pick<
    SecurityConfig,
    "file" | "traits" | "storesSubjects" | "urls" | "requestsElsewhere" | "application" | "contextPaths"
  >;
  /** The realms that are asked for roles and permissions. */
  readonly realms: Doubt | readonly { readonly resolvers: Resolvers; readonly grants: GrantsByRole }[];
}

type GrantsByRole = readonly (readonly [role: string, grants: readonly WrittenGrant[]])[];

/** What JSON has no form for. */
interface Tagged {
  readonly $doubt?: Reason;
  readonly $regExp?: [source: string, flags: string];
  /** Rules share their filters, and the evaluator relies on that. Only the first use has the `value`. */
  readonly $filter?: number;
  readonly value?: FilterConfig;
  readonly passesEveryUser?: boolean;
}

export function packModel(model: UrlModel): string {
  const filters = new Map<FilterConfig, number>();
  return JSON.stringify(model, (key, value: unknown) => {
    if (typeof value === "function") throw new Error(`the report cannot hold the function ${key}`);
    if (value instanceof Doubt) return { $doubt: value.reason };
    if (value instanceof RegExp) return { $regExp: [value.source, value.flags] };
    // A place is often a whole line of the file, with its text.
    if (key === "at" && value) return { file: "", ...positionOf(value as Position) };
    if (key === "ownAnnotations") return undefined;
    if (key !== "filter") return value;
    const filter = value as FilterConfig;
    if (filters.has(filter)) return { $filter: filters.get(filter) };
    filters.set(filter, filters.size);
    return { $filter: filters.get(filter), value: withoutCode(filter), passesEveryUser: filter.code?.passesEveryUser };
  });
}

export function unpackModel(text: string): UrlModel {
  const filters: FilterConfig[] = [];
  return JSON.parse(text, (_, value: Tagged | null) => {
    if (value?.$doubt) return new Doubt(value.$doubt);
    if (value?.$regExp) return new RegExp(...value.$regExp);
    if (value?.$filter === undefined) return value;
    if (value.value) filters[value.$filter] = value.passesEveryUser ? passingUsers(value.value) : value.value;
    return filters[value.$filter];
  });
}

function withoutCode(filter: FilterConfig): FilterConfig {
  const { name, kind, code, at, settings } = filter;
  return { name, kind: code ? unseenCode(filter) : kind, at, settings };
}

/** Stands in for the part of a filter's code that is known without it. */
function passingUsers(filter: FilterConfig): FilterConfig {
  const code = supplied(filter.name, {
    reads: NO_INPUTS,
    run({ visitor }) {
      const isUser = visitor?.access.authorizations.every(({ mayThrow }) => !mayThrow);
      return isUser ? pass(describeVisitor(visitor)) : known<never>(unseenCode(filter));
    },
  });
  return { ...filter, code };
}

function unseenCode({ name, at }: FilterConfig): Doubt {
  return doubt("not-in-report", `this page cannot run the code of the filter ${name}`, at);
}
