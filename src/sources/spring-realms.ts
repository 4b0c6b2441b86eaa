// A Spring application's accounts are unseen, unless a realm has a stand-in or is one of Shiro's own for a server.

import { Diagnostics } from "../base/diagnostics.js";
import type { RealmConfig, SecurityConfig } from "../engine/config/model.js";
import type { IniDocument } from "../engine/ini/document.js";

type Accounts = Pick<SecurityConfig, "realms" | "authenticating" | "authorizing" | "strategy" | "accountless">;

/** The document that holds only the application's realms. Undefined if there is no way to read any of them. */
export function realmDocument({ file, spring }: IniDocument, hasStandIns: boolean): IniDocument | undefined {
  const entries = spring?.realmLines?.(hasStandIns);
  const main = entries && { name: "main", at: { file, line: 1, column: 1 }, entries };
  return main && { file, sections: new Map([["main", main]]), headers: [], diagnostics: new Diagnostics() };
}

/** The realms that `.shirorc` can name. A Spring application's config has one unseen realm in the place of its own. */
export function namedRealms(
  document: IniDocument,
  config: SecurityConfig,
): readonly Pick<RealmConfig, "name" | "className">[] {
  if (!document.spring) return config.realms;
  const entries = document.spring.realmLines?.(true);
  const names = entries?.get("securityManager.realms")?.value.match(/(?<=\$)[^,]+/g) ?? [];
  return names.map((name) => ({ name, className: entries?.get(name)?.value ?? name }));
}

/** `own` is the config of the `realmDocument`. Where it is no more readable, it may still tell that `--connect` would help. */
export function accountsOfApplication(unseen: SecurityConfig, own: SecurityConfig): Accounts {
  if (own.realms.some(({ kind }) => kind !== "opaque")) return own;
  const [better] = own.realms.flatMap((realm) => (realm.kind === "opaque" && realm.isOnServer ? realm.doubt : []));
  if (!better) return unseen;
  const realms = unseen.realms.map(
    (realm): RealmConfig => (realm.kind === "opaque" ? { ...realm, doubt: better } : realm),
  );
  return { ...unseen, realms, authenticating: realms, authorizing: realms };
}
