// What the report's page is given. It holds no secret.

import type { Position, Reason } from "../../base/answer.js";
import type { Severity } from "../lint/finding.js";

export interface ReportData extends Matrix {
  readonly about: About;
  /** The users who have the same access, the widest first. */
  readonly groups: readonly Group[];
  readonly roles: readonly ReportRole[];
  /** The most severe first. */
  readonly findings: readonly FindingGroup[];
  /** What we cannot see. */
  readonly unknown: readonly Reason[];
  /** The `UrlModel`, packed. */
  readonly model: string;
  /** The roles of each user in their own order, which their column may not have. Only the CSV gets these. */
  readonly rolesAsWritten?: readonly string[] | undefined;
}

/** What was read. */
export interface About {
  readonly date: string;
  readonly config: string;
  readonly files: readonly string[];
  readonly product: string | undefined;
  readonly release: string;
  readonly isReleaseAssumed: boolean;
  readonly application: string | undefined;
  readonly contextPath: string | undefined;
  /** A realm has no number of users if we cannot list them. */
  readonly realms: readonly { readonly name: string; readonly class: string; readonly users: number | null }[];
  /** What the reader of a project passed over, such as modules that are not in its folder. */
  readonly skipped: readonly Reason[];
  /** Whether there may be users besides those listed. */
  readonly hasUnseenUsers: boolean;
  /** `check-url` with the options that the config was read with. */
  readonly command: string;
}

export interface Matrix {
  /** `ANONYMOUS`, `LOGGED_IN`, the roles, and then the users. */
  readonly columns: readonly Column[];
  readonly users: readonly ReportUser[];
  readonly rows: readonly Row[];
  /** Holdings refer to these by index. */
  readonly doubts: readonly Reason[];
}

export const ANONYMOUS = 0;
/** The column of a user who is logged in and has no role. */
export const LOGGED_IN = 1;

/** A visitor, a user with just one role, or all the users who have the same roles. */
export interface Column {
  readonly kind: "anonymous" | "login" | "role" | "users" | "disabled";
  readonly roles: readonly string[];
  /** How many accounts it stands for. */
  readonly size: number;
  readonly holdings: readonly Holding[];
}

/** What one realm holds for a column. A number in the place of a value is the index of a doubt. */
export interface Holding {
  /** An index into the model's realms, for the grants of these roles. It is absent if they grant nothing here. */
  readonly realm?: number | undefined;
  readonly roles: readonly string[] | number;
  readonly hasAccount: boolean | number;
  readonly file: string;
  /** Set if every question about a permission is unknown. */
  readonly grants?: number | undefined;
  readonly mayThrow?: boolean | undefined;
}

/** It has a line for each holding of its column, which is 0 if there is none. */
export type ReportUser = readonly [name: string, column: number, ...lines: number[]];

export interface Row {
  /** `outside` stands for paths that never get to Shiro's rules. Its name is one of them. */
  readonly kind: "rule" | "outside" | "route" | "permission";
  readonly name: string;
  /** A rule's chain, or who can call a route. */
  readonly detail: string;
  readonly at: Partial<Position>;
  /** The roles and permissions that it asks for. */
  readonly asks: { readonly roles: readonly string[]; readonly permissions: readonly string[] };
  /** The grants that bear on it. */
  readonly grants: readonly (readonly [role: string, grant: string])[];
  /** A route's handler and its annotations. */
  readonly handler?: readonly string[] | undefined;
  /** Set if no request gets to it. It then has no cells. */
  readonly unused?: Unused | undefined;
  /** The errors and warnings on a rule's line. */
  readonly findings?: readonly ReportFinding[] | undefined;
  /** The last is for every column that is in no other. */
  readonly cells: readonly Cell[];
}

export interface Unused {
  readonly why: "taken" | "no-path" | "not-filtered" | "no-request";
  /** The patterns of the earlier rules that take its paths. */
  readonly takers?: readonly string[];
}

export interface Outcome {
  /** `logout`, `redirect` and `broken` are for a chain that ends the request itself, and not for lack of a right. */
  readonly extent: "allow" | "partly" | "deny" | "unknown" | "logout" | "redirect" | "broken";
  /** The conditions for getting in, such as `GET, HEAD` or `over https`. */
  readonly only?: readonly string[] | undefined;
  /** Whether an annotation refuses some or all of the requests. */
  readonly byAnnotation?: true | undefined;
  /** The filter that ends the request. */
  readonly filter?: string | undefined;
  readonly location?: string | undefined;
  /** Why it is unknown or broken. */
  readonly reason?: Reason | undefined;
}

export interface Cell extends Outcome {
  /** A list of columns, or one bit for each in hex, the last column lowest. */
  readonly columns: readonly number[] | string;
}

export interface Group {
  readonly columns: readonly number[];
  readonly size: number;
  readonly tally: Tally;
}

/** How many rules and routes someone gets through, wholly or partly, and how many of the named permissions they hold. */
export interface Tally {
  readonly rule: number;
  readonly route: number;
  readonly permission: number;
  /** Whether they hold `*`. */
  readonly everything: boolean;
}

export interface ReportRole {
  readonly name: string;
  readonly at: Partial<Position>;
  readonly column: number;
  readonly permissions: readonly string[];
  /** Disabled accounts do not count. */
  readonly members: number;
  readonly tally: Tally;
}

export interface ReportFinding extends Partial<Position> {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
  readonly remedy?: string | undefined;
}

export interface FindingGroup {
  readonly rule: string;
  readonly severity: Severity;
  readonly summary: string | undefined;
  readonly count: number;
  /** The first few hundred, or none if they could tell whose password is easy to guess. */
  readonly findings: readonly ReportFinding[];
}

export function cellAt({ cells }: Row, column: number, count: number): Cell | undefined {
  const bit = count - 1 - column;
  const has = ({ columns }: Cell) =>
    typeof columns === "string"
      ? (Number.parseInt(columns.at(-1 - (bit >> 2)) ?? "0", 16) >> (bit & 3)) & 1
      : columns.includes(column);
  return cells.find(has) ?? cells.at(-1);
}

/** For each column, the index of its cell. */
export function cellOfEach(cells: readonly Cell[], count: number): Uint32Array {
  const picks = new Uint32Array(count).fill(cells.length - 1);
  for (const [pick, { columns }] of cells.entries()) {
    if (typeof columns !== "string") for (const column of columns) picks[column] = pick;
    else
      for (let digit = 0; digit < columns.length; digit++) {
        const value = Number.parseInt(columns.charAt(columns.length - 1 - digit), 16);
        for (let bit = 0; bit < 4; bit++) if ((value >> bit) & 1) picks[count - 1 - 4 * digit - bit] = pick;
      }
  }
  return picks;
}

export function getsIn(outcome: Outcome | undefined): boolean {
  return outcome?.extent === "allow" || outcome?.extent === "partly";
}

/** Sorts the widest access first. */
export function byWidth({ tally: a }: { tally: Tally }, { tally: b }: { tally: Tally }): number {
  const total = ({ rule, route, permission }: Tally) => rule + route + permission;
  return Number(b.everything) - Number(a.everything) || total(b) - total(a);
}
