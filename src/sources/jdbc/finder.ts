import { Doubt, doubt } from "../../base/answer.js";
import { known, orUnknown } from "../../base/errors.js";
import { once } from "../../base/lazy.js";
import type { AccountServer } from "../../engine/config/account-server.js";
import type { ServerRealmFinder } from "../../engine/config/context.js";
import { realmSectionOf } from "../../engine/config/realms.js";
import { permissionsOff } from "../../engine/realms/readable-realm.js";
import { readingOf } from "../database/jdbc-realm.js";
import { serverSettings } from "../server-sections.js";
import { targetOf } from "./resolve-target.js";

/** Finds the MySQL, MariaDB or PostgreSQL database of a JdbcRealm, or of a realm that has a section in `.shirorc`. */
export const findJdbcRealm: ServerRealmFinder = (bean, base, context) => {
  const section = realmSectionOf(bean, context);
  if (!bean.is("JdbcRealm") && !section?.database && !section?.queries) return undefined;
  const target = orUnknown(() => targetOf(bean, section?.database, context));
  if (!target && section && !bean.is("JdbcRealm"))
    return doubt(
      "unknown-realm",
      `we see no database for ${bean.name}`,
      section.at,
      "Add database = URL, or a SQLite file",
    );
  if (!target || target instanceof Doubt) return target;
  return orUnknown(() => {
    const reading = { ...known(readingOf(bean, context)), name: base.name, database: target.address };
    const open = async () => {
      const { jdbcServer } = await import("./jdbc-server.js");
      return jdbcServer(reading, target, serverSettings(context.rc), base.at ?? target.at);
    };
    return {
      kind: "server",
      ...base,
      address: target.address,
      caveat: reading.queries.permissions ? undefined : permissionsOff(base),
      openServer: () => loadedOnUse(open),
    } as const;
  });
};

function loadedOnUse(open: () => Promise<AccountServer>): AccountServer {
  let opened: Promise<AccountServer> | undefined;
  const server = once(() => {
    opened = open();
    return opened;
  });
  return {
    lookUp: async (user, onStep) => (await server()).lookUp(user, onStep),
    grantsOf: async (role) => (await server()).grantsOf(role),
    listUsers: async () => (await server()).listUsers(),
    canonicalName: async (user) => (await server()).canonicalName(user),
    ping: async () => (await server()).ping(),
    close: async () => (await opened)?.close(),
  };
}
