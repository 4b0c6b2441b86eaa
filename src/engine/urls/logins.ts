// The logins that a request's own credentials cause when someone asks about it. The gateway makes its own.

import { getOrCreate } from "../../base/lazy.js";
import type { Attempt, Token } from "../realms/realm.js";
import { explainLogin } from "../subjects/authenticate.js";
import type { Engine } from "../subjects/engine.js";
import type { Offer, Visitor } from "./filters/filter.js";

type Login = Attempt & { readonly visitor?: Visitor };

/** The credentials that each config's servers have refused. Sending them with every request of a batch would lock the account. */
const refusals = new WeakMap<Engine, Map<string, Login>>();

/** Makes the function that logs in for one request. It tries each password once, however many filters offer it. */
export function loginsOfRequest(engine: Engine): (offer: Offer) => Promise<Login> {
  const tried = new Map<string, Promise<Login>>();
  return async (offer) => {
    const key = JSON.stringify(offer);
    const refused = getOrCreate(refusals, engine, () => new Map<string, Login>());
    const login = refused.get(key) ?? (await getOrCreate(tried, key, () => logIn(engine, offer)));
    if (login.verdict === "deny" && engine.serverRealms.length > 0) refused.set(key, login);
    return login;
  };
}

async function logIn(engine: Engine, offer: Offer): Promise<Login> {
  const attempt = await explainLogin(engine, await tokenFor(offer));
  if (offer.kind !== "password" || attempt.verdict !== "allow") return attempt;
  const user = attempt.principal ?? offer.user;
  await engine.fetchAccess(user);
  return { ...attempt, visitor: { access: engine.access(user), authenticated: true } };
}

async function tokenFor(offer: Offer): Promise<Token> {
  if (offer.kind === "bearer") return { kind: "other", fields: { type: "bearer" } };
  const { Password } = await import("../credentials/password.js");
  return { kind: "password", user: offer.user, password: new Password(offer.password) };
}
