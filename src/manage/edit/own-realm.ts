import { badArgument } from "../../base/errors.js";
import type { LocalRealmConfig, SecurityConfig } from "../../engine/config/model.js";
import { REALM_BEAN } from "../../sources/database/schema.js";

/** The realm whose accounts are in the file itself. */
export function findOwnRealm({ realms, file }: SecurityConfig): LocalRealmConfig | undefined {
  const own = realms.find((realm) =>
    realm.kind === "database"
      ? realm.database === file && realm.name === REALM_BEAN
      : realm.name === "iniRealm" && !realm.at,
  );
  return own?.kind === "opaque" || own?.kind === "server" ? undefined : own;
}

export function ownRealm(config: SecurityConfig): LocalRealmConfig {
  const realm = findOwnRealm(config);
  if (!realm)
    throw badArgument(
      `${config.file} has no [users] that Shiro reads`,
      "Name the file or database that holds the accounts with -c",
    );
  return realm;
}
