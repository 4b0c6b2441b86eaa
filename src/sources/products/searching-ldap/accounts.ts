import { Doubt, listed, type OrUnknown, type Reason, reason } from "../../../base/answer.js";
import type { ServerLogin, ServerUser, StepListener } from "../../../engine/config/account-server.js";
import type { WrittenGrant } from "../../../engine/config/account-store.js";
import type { Password } from "../../../engine/credentials/password.js";
import { AccountFinder } from "../../directory/account-finder.js";
import type { Directory } from "../../directory/directory.js";
import { foldName, spellingsIn } from "../../directory/names.js";
import type { DirectoryAccounts } from "../../directory/realm.js";
import { failed, note, passed } from "../../directory/steps.js";
import { logInByBind } from "../../directory/stock-login.js";
import { listUsers } from "./listing.js";
import type { SearchingRealm } from "./model.js";
import { roleReader } from "./roles.js";
import { findDn, NoDn, slotsOf, templateDn, type UserDn } from "./users.js";

export class SearchingAccounts implements DirectoryAccounts {
  readonly #directory: Directory;
  readonly #realm: SearchingRealm;
  /** Finds the entries that `userDnTemplate` names. */
  readonly #finder: AccountFinder;
  /** What a login has already told a listener, which the look-up after it does not repeat. */
  readonly #told = new WeakMap<StepListener, "user" | "roles">();

  constructor(directory: Directory, realm: SearchingRealm) {
    this.#directory = directory;
    this.#realm = realm;
    const bindName = (user: string) => {
      const named = templateDn(user, realm);
      return "dn" in named ? named.dn : "";
    };
    this.#finder = new AccountFinder(directory, { bindName, at: (realm.userSearch?.filter ?? realm.dnTemplate).at });
  }

  async logIn(user: string, password: Password, onStep?: StepListener): Promise<ServerLogin> {
    const found = await findDn(user, this.#realm, this.#directory, onStep);
    if (onStep) this.#told.set(onStep, "user");
    if (found instanceof NoDn) return { verdict: "deny", reasons: [found.reason] };
    if (found instanceof Doubt) return { verdict: "unknown", reasons: [found.reason] };
    const { mechanism, systemMechanism, systemUsername } = this.#directory.settings;
    if (found.dn === systemUsername.value && mechanism.value !== systemMechanism.value) {
      const message = `${user} is the service account, whose login takes the mechanism ${systemMechanism.value} instead`;
      const why = reason("user-bind", message, systemMechanism.at, "Set both mechanisms to simple");
      return ended("unknown", why, onStep);
    }
    const login = found.entry
      ? await this.#directory.bind({ name: found.dn, password, at: found.at }, onStep)
      : await logInByBind(this.#finder, { kind: "allowAll" }, user, password, onStep);
    if (login.verdict !== "allow") return login;
    const { name, authorizes, loginRoles } = this.#realm;
    const refusal = loginRoles.value.length > 0 ? await this.#refusalForRoles(user, found, onStep) : undefined;
    if (!refusal && !authorizes.value)
      onStep?.(note("groups", `${name} gives no roles`, authorizes.at, `Set ${name}.authorizationEnabled = true`));
    return refusal ?? login;
  }

  async lookUp(user: string, onStep?: StepListener): Promise<ServerUser> {
    const { authorizes } = this.#realm;
    const told = onStep && this.#told.get(onStep);
    const found = await findDn(user, this.#realm, this.#directory, told ? undefined : onStep);
    const roles = authorizes.value
      ? await roleReader(this.#directory, this.#realm)(user, found, told === "roles" ? undefined : onStep)
      : new Map();
    if (found instanceof NoDn) return { account: undefined, roles };
    if (found instanceof Doubt) return { account: found, roles };
    return {
      account: found.entry ? this.#finder.accountOf(found.entry, user) : await this.#finder.account(user),
      roles,
    };
  }

  async grantsOf(role: string): Promise<readonly WrittenGrant[]> {
    return this.#realm.grants.get(role) ?? [];
  }

  listUsers(): Promise<OrUnknown<ReadonlyMap<string, ServerUser>>> {
    return listUsers(this.#realm, this.#finder);
  }

  ping(): Promise<void> {
    const { userSearch, authorizes, loginRoles } = this.#realm;
    const searches = userSearch !== undefined || authorizes.value || loginRoles.value.length > 0;
    return this.#directory.ping(searches && this.#directory.hasServiceAccount);
  }

  /** The first of the entry's own names that leads back to it, or else its DN. */
  async canonicalName(user: string): Promise<string> {
    const { userSearch } = this.#realm;
    const found = await findDn(user, this.#realm, this.#directory);
    if (!("dn" in found)) return foldName(user);
    const { entry, dn } = found;
    if (!entry || !userSearch) return this.#finder.canonicalName(user);
    const own = slotsOf(userSearch).flatMap(({ attribute, before, after }) =>
      entry.values(attribute).map((value) => value.slice(before.length, value.length - after.length)),
    );
    for (const name of [...own, ...spellingsIn(dn).slice(0, 1)]) {
      const again = name === user ? found : await findDn(name, this.#realm, this.#directory);
      if ("dn" in again && again.dn === dn) return name;
    }
    return dn;
  }

  async #refusalForRoles(user: string, found: UserDn, onStep?: StepListener): Promise<ServerLogin | undefined> {
    const { value: allowed, at } = this.#realm.loginRoles;
    const roles = await roleReader(this.#directory, this.#realm)(user, found, onStep);
    if (onStep) this.#told.set(onStep, "roles");
    if (roles instanceof Doubt) return { verdict: "unknown", reasons: [roles.reason] };
    const held = allowed.find((role) => roles.has(role));
    if (held !== undefined) return void onStep?.(passed("role", `the role ${held} may log in`, at));
    const message = `the password is right, but ${user} has none of the roles that may log in: ${listed(allowed)}`;
    return ended("deny", reason("role", message, at, "Add the user to a group that gives one of them"), onStep);
  }
}

function ended(verdict: ServerLogin["verdict"], why: Reason, onStep: StepListener | undefined): ServerLogin {
  onStep?.(failed(why));
  return { verdict, reasons: [why] };
}
