import type { Reason } from "../../base/answer.js";
import { cite, Doubt, describe, where } from "../../base/answer.js";
import { getOrCreate } from "../../base/lazy.js";
import { mayGrantSecret, showGrant } from "../../base/secrets.js";
import { isPermission } from "../../engine/permissions/wildcard.js";
import type { Access } from "../../engine/subjects/access.js";
import { unlessShiroThrows } from "../../engine/subjects/access.js";
import { listRoles, listUsers } from "../../engine/subjects/inventory.js";
import type { HolderIndex } from "../proof/holder-index.js";
import { needsOf } from "../proof/needs.js";
import type { UserSet } from "../proof/roster.js";
import { Roster } from "../proof/roster.js";
import type { Reach, Survey } from "../proof/survey.js";
import type { ReportCell, ReportColumn, ReportData, ReportRow } from "./data.js";

/** Up to this many columns are listed by number. */
const FEW = 24;

type Judgement = Pick<ReportCell, "extent" | "reason">;

/** The matrix of rules and permissions against roles and users. Each kind of user is evaluated once. */
export function matrixOf(survey: Survey): Pick<ReportData, "columns" | "rows"> {
  const [roles, users] = [survey.roles(), survey.users()];
  const grants = roles.grants().filter(({ role, text }) => !mayGrantSecret(role, text));
  const definitions = new Map(listRoles(survey.engine).map((role) => [role.name, where(role)]));
  const columns: ReportColumn[] = [
    { kind: "anonymous", name: "anonymous", roles: [], place: "" },
    ...roles.roster.names.map((name) => ({
      kind: "role" as const,
      name,
      roles: [name],
      place: definitions.get(name) ?? "",
    })),
    ...users.roster.names.map((name) => {
      const accounts = listUsers(survey.engine, name);
      return {
        kind: "user" as const,
        name,
        roles: accounts.flatMap((account) => account.roles),
        place: where(accounts[0]),
      };
    }),
  ];
  const numbers = new Roster(columns.map((_, i) => `${i}`));

  const cellsOf = (
    dividers: (holderIndex: HolderIndex) => UserSet[],
    judge: (access: Access | undefined) => Judgement,
  ): ReportCell[] => {
    const userSets = new Map<string, { verdict: Judgement; userSet: UserSet }>();
    const add = (verdict: Judgement, userSet: UserSet) => {
      getOrCreate(userSets, JSON.stringify(verdict), () => ({ verdict, userSet: 0n })).userSet |= userSet;
    };
    add(judge(undefined), 1n << BigInt(columns.length - 1));
    for (const holderIndex of [roles, users]) {
      const shift = BigInt(holderIndex === roles ? users.roster.names.length : 0);
      for (const group of holderIndex.roster.partition(dividers(holderIndex), survey.budget))
        add(judge(holderIndex.access(holderIndex.roster.first(group))), group << shift);
    }
    const cells = [...userSets.values()].map(({ verdict, userSet }) => {
      const few = numbers.members(userSet, FEW + 1);
      return { ...verdict, columns: few.length > FEW ? userSet.toString(16) : few.map(Number) };
    });
    const size = ({ columns }: ReportCell) =>
      typeof columns === "string" ? columns.replaceAll("0", "").length + FEW : columns.length;
    return cells
      .sort((a, b) => size(a) - size(b))
      .map((cell, i) => (i === cells.length - 1 ? { ...cell, columns: [] } : cell));
  };
  const grantsFor = (permissions: readonly string[]) =>
    [...new Set(permissions.flatMap((permission) => roles.grantsOf(permission)))].map(
      ({ role, text, at }) => [role, `role ${role} grants ${showGrant(role, text)}${cite(at)}`] as const,
    );

  const rules = survey.rules().map(
    ({ rule, probes }): ReportRow => ({
      kind: "rule",
      name: rule.pattern,
      detail: rule.at ? rule.chain : "no rule matches",
      place: where(rule.at),
      grants: grantsFor(probes.flatMap(({ parts }) => needsOf(rule.steps, parts.method).permissions)),
      cells: cellsOf(
        (holderIndex) => probes.flatMap((probe) => holderIndex.relevantSets(probe)),
        (access) => describeReach(survey.reach(probes, access && { access, authenticated: true })),
      ),
    }),
  );
  const asked = survey
    .rules()
    .flatMap(({ rule }) => rule.steps.flatMap(({ filter, args }) => (filter.kind === "perms" ? args : [])));
  const permissions = [...new Set([...grants.map(({ text }) => text), ...asked])]
    .filter(isPermission)
    .sort()
    .map(
      (name): ReportRow => ({
        kind: "permission",
        name,
        detail: "",
        place: "",
        grants: grantsFor([name]),
        cells: cellsOf(
          (holderIndex) => [holderIndex.withPermission(name), ...holderIndex.irregularSets()],
          (access) => describeHolding(access, name),
        ),
      }),
    );
  return { columns, rows: [...rules, ...permissions] };
}

/** One reason serves all users with the same outcome, so it names nobody. The page adds each one's own roles and grants. */
function describeReach({ extent, only, decision }: Reach): Judgement {
  if (extent === "unknown") return { extent, reason: describe(decision.reasons.at(-1) as Reason) };
  if (extent !== "deny")
    return {
      extent,
      reason: only.length > 0 ? `Gets in, but only ${only.join("; ")}` : "Passes every filter of the rule",
    };
  const failed = decision.reasons.find((item) => "outcome" in item && item.outcome === "failed");
  const response = `${decision.status}${decision.location === undefined ? "" : ` to ${decision.location}`}`;
  return { extent, reason: `${failed && "filter" in failed ? `Stopped by ${failed.filter}` : "Refused"}: ${response}` };
}

function describeHolding(access: Access | undefined, permission: string): Judgement {
  const grant = unlessShiroThrows(() => access?.grantFor(permission));
  if (grant instanceof Doubt) return { extent: "unknown", reason: describe(grant.reason) };
  if (grant) return { extent: "allow", reason: "A grant implies it" };
  return {
    extent: "deny",
    reason: access ? "No grant of their roles implies it" : "An anonymous visitor holds nothing",
  };
}
