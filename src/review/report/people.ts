// The columns of the report. Users who have the same roles share one, so the work grows with the combinations of roles.

import { Doubt, ifKnown, type Reason } from "../../base/answer.js";
import { getOrCreate } from "../../base/lazy.js";
import { showRole } from "../../base/secrets.js";
import { isDisabled } from "../../engine/credentials/disabled.js";
import type { Authorization } from "../../engine/realms/realm.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { listedUsers } from "../../engine/subjects/inventory.js";
import { grantsReachNobody } from "../../engine/subjects/suppose.js";
import { HolderIndex } from "../proof/holder-index.js";
import { userNamesIn } from "../proof/needs.js";
import { Roster } from "../proof/roster.js";
import type { Survey } from "../proof/survey.js";
import type { Column, Holding, Matrix, ReportUser } from "./data.js";
import { LEFT_OUT, Redaction } from "./redaction.js";

export interface People extends Omit<Matrix, "rows"> {
  /** One user for each column of the kind `users`. These columns follow the roles, and the disabled ones are last. */
  readonly samples: HolderIndex;
  readonly redaction: Redaction;
  readonly rolesAsWritten: readonly string[];
}

interface Alike {
  readonly sample: string;
  readonly column: Omit<Column, "size">;
  size: number;
}

export function peopleOf(survey: Survey): People {
  const { engine } = survey;
  const holdings = new Holdings(engine);
  const named = new Set(survey.rules().flatMap(({ probes }) => probes.flatMap((one) => userNamesIn(one.region.steps))));
  const stores = engine.activeRealms.flatMap((realm) => (realm.kind === "opaque" ? [] : engine.store(realm)));
  const alike = new Map<string, Alike>();
  const found = [...new Set(listedUsers(engine))].map((name) => {
    const { authorizations } = engine.access(name);
    const roles = stores.flatMap((store) => [...store.rolesOf(name).keys()]);
    const held = authorizations.map((one, realm) => holdings.of(one, realm));
    const kind = isLockedOut(engine, name) ? "disabled" : "users";
    const unordered = held.map((one) =>
      typeof one.roles === "number" ? one : { ...one, roles: one.roles.toSorted() },
    );
    const same = getOrCreate(
      alike,
      JSON.stringify([kind, roles.toSorted(), unordered, named.has(name) && name]),
      () => ({
        sample: name,
        column: { kind, roles: roles.map(showRole), holdings: held } satisfies Alike["column"],
        size: 0,
      }),
    );
    same.size++;
    return { name, same, roles, lines: authorizations.map((one) => placeOf(one)?.line ?? 0) };
  });

  const ofKind = (kind: Column["kind"]) => [...alike.values()].filter(({ column }) => column.kind === kind);
  const supposed = (kind: Column["kind"], roles: string[]) => ({
    kind,
    roles,
    size: 0,
    holdings: holdings.supposed(roles),
  });
  const columns: Column[] = [
    { kind: "anonymous", roles: [], size: 0, holdings: [] },
    supposed("login", []),
    ...survey.roles().roster.names.map((role) => supposed("role", [role])),
  ];
  const numbers = new Map<Alike, number>();
  for (const one of [...ofKind("users"), ...ofKind("disabled")])
    numbers.set(one, columns.push({ ...one.column, size: one.size }) - 1);
  return {
    columns,
    users: found.map(({ name, same, lines }): ReportUser => [name, numbers.get(same) as number, ...lines]),
    rolesAsWritten: found.map(({ roles }) => roles.map(showRole).join(", ")),
    doubts: holdings.doubts,
    samples: HolderIndex.ofUsers(engine, new Roster(ofKind("users").map(({ sample }) => sample))),
    redaction: holdings.redaction,
  };
}

/** Whether the user has a disabled account, and no realm may still log them in. */
function isLockedOut(engine: Engine, user: string): boolean {
  const states = ifKnown(engine.config.authenticating)?.map((realm) => {
    if (realm.kind === "opaque") return realm.takesNoPassword ? "absent" : "open";
    const store = engine.store(realm);
    const account = store.account(user);
    if (!account) return store.doubtAboutAccount?.(user) ? "open" : "absent";
    const isRefused = account.isHidden || ifKnown(realm.matcher)?.kind !== "allowAll";
    return isDisabled(account) && isRefused ? "disabled" : "open";
  });
  return states?.includes("disabled") === true && !states.includes("open");
}

function placeOf({ account, roles }: Authorization) {
  return ifKnown(account) ?? ifKnown(roles)?.values().next().value;
}

/** Turns what the realms hold into plain data. */
class Holdings {
  readonly doubts: Reason[] = [];
  readonly redaction: Redaction;
  readonly #engine: Engine;
  readonly #numbers = new Map<string, number>();

  constructor(engine: Engine) {
    this.#engine = engine;
    this.redaction = new Redaction(engine);
  }

  of(authorization: Authorization, realm: number): Holding {
    const { account, roles, mayThrow } = authorization;
    const names = [...(ifKnown(roles)?.keys() ?? [])];
    // Such a realm gives the same answer about every permission.
    const isBlind = mayThrow || ifKnown(this.#engine.config.authorizing)?.[realm]?.kind === "opaque";
    const isLeftOut = names.some((role) => this.redaction.hidesGrantsOf(role));
    const grants = isBlind ? authorization.grantFor("*") : isLeftOut && LEFT_OUT;
    return {
      realm: isBlind ? undefined : realm,
      roles: roles instanceof Doubt ? this.#number(roles) : names.map((role) => this.redaction.nameOf(role)),
      hasAccount: account instanceof Doubt ? this.#number(account) : account !== undefined,
      file: placeOf(authorization)?.file ?? "",
      grants: grants instanceof Doubt ? this.#number(grants) : undefined,
      mayThrow,
    };
  }

  /** The same as `supposeMember` gives. */
  supposed(names: readonly string[]): Holding[] {
    const engine = this.#engine;
    const own = { roles: names, hasAccount: false, file: "" };
    if (engine.config.accountless) {
      const [realm] = engine.config.application && names.length > 0 ? engine.activeRealms : [];
      return [{ ...own, grants: realm?.kind === "opaque" ? this.#number(realm.doubt) : undefined }];
    }
    const roles = new Map(names.map((role) => [role, { file: "" }]));
    const granted = (ifKnown(engine.config.authorizing) ?? []).flatMap((config, index) => {
      const realm = grantsReachNobody(engine, config) ? undefined : ifKnown(engine.authorizing)?.[index];
      return realm ? this.of(realm.authorizationOfRoles(roles), index) : [];
    });
    return [own, ...granted];
  }

  #number({ reason }: Doubt): number {
    return getOrCreate(this.#numbers, reason.message, () => this.doubts.push(reason) - 1);
  }
}
