import { Doubt, type Reason, reason } from "../../base/answer.js";
import { probablyMeant } from "../../base/suggest.js";
import { type AccountStore, rolesInForce } from "../config/account-store.js";
import type { LocalRealmConfig, ReadableRealmBase, ReadableRealmConfig } from "../config/model.js";
import { checkPassword } from "./check-password.js";
import type { Realm } from "./realm.js";
import { RoleGrants } from "./role-grants.js";
import { textStore } from "./text-store.js";

export function openStore(config: LocalRealmConfig): AccountStore {
  return config.kind === "text" ? textStore(config) : config.openStore();
}

export function permissionsOff({ name, at }: ReadableRealmBase): Reason {
  const remedy = `Set ${name}.permissionsLookupEnabled = true`;
  return reason("permissions-lookup-off", `${name} reads no permissions`, at, remedy);
}

/** A realm whose accounts we can read, from text or from a database. */
export function readableRealm(config: ReadableRealmConfig, store: AccountStore): Realm {
  const { name, matcher, resolvers, at } = config;
  const isLookupOff = config.kind === "database" && !config.readsPermissions;
  let indexed: { revision: string; grants: RoleGrants } | undefined;
  const grants = () => {
    const revision = store.revision();
    if (indexed?.revision !== revision) indexed = { revision, grants: new RoleGrants(resolvers, store.grantsOf) };
    return indexed.grants;
  };
  return {
    name,
    caveat: isLookupOff ? permissionsOff(config) : undefined,
    similarUser(user) {
      const names = store.userNames();
      return names instanceof Doubt ? undefined : probablyMeant(user, names);
    },
    async authenticate(token) {
      const deny = (code: string, message: string) =>
        ({ verdict: "deny", reasons: [reason(code, message, at)] }) as const;
      if (token.kind !== "password") return deny("unsupported-token", `${name} takes only a name and password`);
      const account = store.account(token.user);
      if (!account) return deny("no-such-user", `${name} has no such user: ${token.user}`);
      return account.defect
        ? { verdict: "deny", reasons: [account.defect] }
        : checkPassword(account, token.password, matcher);
    },
    authorization(user) {
      const account = store.account(user);
      return grants().authorization(account?.at, rolesInForce(store, user, account));
    },
    authorizationOfRoles: (roles) => grants().authorization(undefined, roles),
  };
}
