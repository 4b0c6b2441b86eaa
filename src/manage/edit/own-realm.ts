import { listed } from "../../base/answer.js";
import { badArgument, failure, ShiroError } from "../../base/errors.js";
import type { LocalRealmConfig, RealmConfig, SecurityConfig } from "../../engine/config/model.js";
import { Engine } from "../../engine/subjects/engine.js";
import { REALM_BEAN } from "../../sources/database/schema.js";
import type { Draft } from "./draft.js";

/** The realm whose accounts are in the file itself. */
export function findOwnRealm({ realms, file }: Pick<SecurityConfig, "realms" | "file">): LocalRealmConfig | undefined {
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

/** For a name that the edited file lacks: throws if the account is, or can only be, in a realm that is kept elsewhere. */
export function refuseOtherRealm(draft: Draft, user: string): void {
  const { holding, unseen } = otherRealms(draft, user);
  const realms = holding.length > 0 || draft.names("user").size > 0 ? holding : unseen;
  const [first] = realms;
  if (!first) return;
  const names = listed(realms.map(({ name }) => name));
  const message = `${holding.length > 0 ? `${user}'s account is` : "the accounts are"} in ${names}, which cannot be edited through this config`;
  const remedy = "Change the account where it is kept. If that is a shiro.ini or a realm database, name it with -c";
  throw failure("ERR_SHIRO_INPUT", "realm-not-editable", message, first.at, remedy);
}

/** The other realms that have the account, and those that we cannot look into. */
function otherRealms(draft: Draft, user: string): Record<"holding" | "unseen", RealmConfig[]> {
  let engine: Engine | undefined;
  try {
    const opened = new Engine(draft.config());
    engine = opened;
    const others = opened.activeRealms.filter((realm) => realm !== findOwnRealm(opened.config));
    return {
      holding: others.filter((realm) => realm.kind !== "opaque" && opened.store(realm).account(user)),
      unseen: others.filter(({ kind }) => kind === "opaque" || kind === "server"),
    };
  } catch (error) {
    // A config that does not load has no realm to name.
    if (error instanceof ShiroError) return { holding: [], unseen: [] };
    throw error;
  } finally {
    void engine?.close();
  }
}
