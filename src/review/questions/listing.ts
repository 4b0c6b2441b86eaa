import { ifKnown, type Reason } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import { didYouMean } from "../../base/suggest.js";
import type { Strategy } from "../../engine/config/model.js";
import { noRealm } from "../../engine/subjects/access.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { missingUser } from "../../engine/subjects/explain.js";
import type {
  GrantListing,
  RealmListing,
  RoleListing,
  RuleListing,
  UserListing,
} from "../../engine/subjects/inventory.js";
import {
  listGrants,
  listGrantsOfRoles,
  listRealms,
  listRoles,
  listRules,
  listUsers,
  unseenAccounts,
} from "../../engine/subjects/inventory.js";
import { asksForRole, missingRole, type RouteListing, routesAskingFor } from "./one-role.js";

/** What `show` prints. Each part that is present becomes a table. */
export interface Listing {
  readonly realms?: readonly RealmListing[];
  readonly strategy?: Strategy | null;
  readonly users?: readonly UserListing[];
  readonly roles?: readonly RoleListing[];
  readonly permissions?: readonly GrantListing[];
  readonly urls?: readonly RuleListing[];
  readonly globalFilters?: RuleListing["filters"];
  /** For a role in a project, the routes whose annotations ask for it. */
  readonly routes?: readonly RouteListing[] | undefined;
  /** What we cannot see, and so did not list. */
  readonly unknown: readonly Reason[];
  /** Why the user or role that was asked for is not there. */
  readonly reasons?: readonly Reason[];
}

type View = (engine: Engine) => Listing | Promise<Listing>;

/** A view of all accounts, which the servers are asked for first. */
function ofEveryone(view: View): View {
  return async (engine) => {
    await engine.fetchEveryone();
    return view(engine);
  };
}

export const VIEWS: ReadonlyMap<string, View> = new Map<string, View>([
  ["realms", ofEveryone((engine) => ({ ...listRealms(engine), unknown: unseenAccounts(engine) }))],
  ["users", ofEveryone((engine) => ({ users: listUsers(engine), unknown: unseenAccounts(engine) }))],
  ["roles", ofEveryone((engine) => ({ roles: listRoles(engine), unknown: unseenAccounts(engine) }))],
  ["urls", listRules],
]);

/** What `show` lists for these arguments. */
export function viewOf([what, name]: readonly string[]): View {
  if (what === "user" && name !== undefined) return (engine) => oneUser(engine, name);
  if (what === "role" && name !== undefined) return ofEveryone((engine) => oneRole(engine, name));
  if (what === "user" || what === "role" || name !== undefined)
    throw badArgument(
      "a name goes with show user or show role, and only there",
      "Write show user NAME or show role NAME",
    );
  const view = what === undefined ? ofEveryone(everything) : VIEWS.get(what);
  if (!view)
    throw badArgument(
      `cannot show "${what}"`,
      didYouMean(what ?? "", VIEWS, "Use users, roles, urls, realms, user NAME or role NAME"),
    );
  return view;
}

function everything(engine: Engine): Listing {
  const rules = listRules(engine);
  const accounts = { ...listRealms(engine), users: listUsers(engine), roles: listRoles(engine) };
  return { ...accounts, ...rules, unknown: [...unseenAccounts(engine), ...rules.unknown] };
}

async function oneUser(engine: Engine, name: string): Promise<Listing> {
  await engine.fetchUsers([name]);
  const listing = {
    users: listUsers(engine, name),
    permissions: listGrants(engine, name),
    unknown: unseenAccounts(engine, name),
  };
  if (listing.users.length > 0 || listing.unknown.length > 0) return listing;
  const reasons =
    engine.activeRealms.length === 0
      ? noRealm(engine.config.file).reasons
      : [missingUser(engine.access(name)) ?? []].flat();
  return { ...listing, reasons };
}

function oneRole(engine: Engine, name: string): Listing {
  const { urls, unknown } = listRules(engine);
  const asking = ifKnown(engine.config.urls)?.rules.map((rule) => asksForRole(rule, name)) ?? [];
  const missing = missingRole(engine, name);
  return {
    roles: listRoles(engine).filter((role) => role.name === name),
    permissions: listGrantsOfRoles(engine, [name]),
    users: listUsers(engine).filter(({ roles }) => roles.includes(name)),
    urls: urls.filter((_, place) => asking[place]),
    routes: routesAskingFor(engine, name),
    unknown: [...unseenAccounts(engine), ...unknown],
    ...(missing && { reasons: [missing] }),
  };
}

export interface UserFilter {
  /** A part of the name, in any letter case. */
  readonly text?: string | undefined;
  readonly role?: string | undefined;
  readonly disabled?: boolean | undefined;
}

/** What `user list` prints. */
export async function listOfUsers(engine: Engine, { text = "", role, disabled }: UserFilter): Promise<Listing> {
  await engine.fetchEveryone();
  const part = text.toLowerCase();
  const users = listUsers(engine).filter(
    (user) =>
      user.name.toLowerCase().includes(part) &&
      (role === undefined || user.roles.includes(role)) &&
      (!disabled || user.disabled),
  );
  return { users, unknown: unseenAccounts(engine) };
}
