import { ifKnown } from "../../base/answer.js";
import { unanswered } from "../../base/errors.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { listedUsers } from "../../engine/subjects/inventory.js";
import { needsOfConfig, userNamesIn } from "./needs.js";
import { Roster, unusedName } from "./roster.js";

/**
 * Fetches from the servers all that a proof about these configs asks: about the users and roles of every realm, those
 * that the rules name, and the one name that stands for all others.
 */
export async function fetchEveryone(...engines: readonly Engine[]): Promise<void> {
  if (engines.every(({ serverRealms }) => serverRealms.length === 0)) return;
  const onEach = (fetch: (engine: Engine) => Promise<void>) => Promise.all(engines.map(fetch));
  await onEach((engine) => engine.fetchEveryone());
  const users = engines.flatMap(listedUsers);
  const steps = engines.flatMap(({ config }) => ifKnown(config.urls)?.rules.flatMap((rule) => rule.steps) ?? []);
  await onEach((engine) => engine.fetchUsers(userNamesIn(steps)));
  await onEach((engine) => engine.fetchOthers(users, unusedName(new Roster(users))));
  const roles = engines.flatMap((engine) => [...needsOfConfig(engine.config).roles, ...rolesIn(engine, users)]);
  await onEach((engine) => engine.fetchRoles(roles));
}

function rolesIn(engine: Engine, users: readonly string[]): string[] {
  return engine.activeRealms.flatMap((realm) => {
    if (realm.kind === "opaque") return [];
    const store = engine.store(realm);
    return [...store.definedRoles().keys(), ...users.flatMap((user) => [...store.rolesOf(user).keys()])];
  });
}

/** For what is written to a file and kept. Such a file must not lack users because a server was down for a moment. */
export async function fetchEveryoneOrFail(engine: Engine): Promise<void> {
  await fetchEveryone(engine);
  if (engine.outage) throw unanswered([engine.outage.reason]);
}
