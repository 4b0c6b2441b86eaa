// The login of Shiro's own directory realms: one bind, and then the realm's matcher.

import { Doubt, ifKnown, listed, type OrUnknown, reason } from "../../base/answer.js";
import { isUnavailable } from "../../base/errors.js";
import type { ServerLogin, StepListener } from "../../engine/config/account-server.js";
import type { Matcher } from "../../engine/credentials/matcher.js";
import type { Password } from "../../engine/credentials/password.js";
import type { AccountFinder } from "./account-finder.js";
import { ACCOUNT_ATTRIBUTES } from "./domain.js";
import { escapeFilterValue } from "./filter.js";
import { escapeDnValue, lacksDomain, parseDn } from "./names.js";
import { failed, note } from "./steps.js";

const NAMING_ATTRIBUTES = ["uid", "cn", "mail", "sAMAccountName", "userPrincipalName"];

export async function logInByBind(
  finder: AccountFinder,
  matcher: OrUnknown<Matcher>,
  user: string,
  password: Password,
  onStep: StepListener | undefined,
): Promise<ServerLogin> {
  const { bindName, at } = finder.naming;
  const login = await finder.directory.bind({ name: bindName(user), password, at }, onStep);
  if (login.verdict === "allow") return afterMatcher(matcher, onStep) ?? login;
  if (onStep && login.reasons.some(({ code }) => code === "wrong-password")) {
    await explainRefusal(finder, user, onStep).catch((error) => {
      if (!isUnavailable(error)) throw error;
    });
  }
  return login;
}

/** A login that Shiro refuses before it connects. */
export function refusedAtOnce(
  { naming }: AccountFinder,
  message: string,
  onStep: StepListener | undefined,
): ServerLogin {
  const why = reason("user-bind", message, naming.at);
  onStep?.(failed(why));
  return { verdict: "deny", reasons: [why] };
}

/** The realm gives its matcher the typed password as the stored one, so a matcher of hashes refuses every login. */
function afterMatcher(matcher: OrUnknown<Matcher>, onStep: StepListener | undefined): ServerLogin | undefined {
  if (matcher instanceof Doubt) return { verdict: "unknown", reasons: [matcher.reason] };
  if (matcher.kind === "clear" || matcher.kind === "allowAll") return undefined;
  const message =
    "the directory accepted the password, but the realm's matcher then refuses it: it has no hash to compare with";
  const why = reason("matcher", message, matcher.at, "Give this realm no credentialsMatcher");
  onStep?.(failed(why));
  return { verdict: "deny", reasons: [why] };
}

/** A server does not say whether the name or the password was wrong. A search can. */
async function explainRefusal(finder: AccountFinder, user: string, onStep: StepListener): Promise<void> {
  const { directory, naming } = finder;
  const tell = (message: string, remedy?: string) => onStep(note("near-miss", message, naming.at, remedy));
  const sent = naming.bindName(user);
  const own = await finder.find(user);
  if (own && !(own instanceof Doubt)) {
    if (!lacksDomain(sent)) return tell(`"${own.dn}" exists, so it is probably the password that is wrong`);
    const remedy = "Log in as name@domain, or let the realm add the domain with principalSuffix or userDnTemplate";
    return tell(
      `"${own.dn}" exists, but Shiro binds as ${sent} without a domain, which the server may not accept`,
      remedy,
    );
  }
  if (directory.isServiceAccountRefused) return;

  const domain = ifKnown(await finder.domain());
  const root = parseDn(sent)?.filter(({ attribute }) => /^(dc|o|c)$/i.test(attribute));
  const base =
    domain?.dn ?? root?.map(({ attribute, value }) => `${attribute}=${escapeDnValue(value)}`).join(",") ?? "";
  const names = [...new Set([user, user.replace(/^.*\\|@.*$/gs, "")])].filter(Boolean).map(escapeFilterValue);
  const filter = `(|${NAMING_ATTRIBUTES.flatMap((attribute) => names.map((name) => `(${attribute}=${name})`)).join("")})`;
  const attributes = ACCOUNT_ATTRIBUTES;
  const others = await directory.peek({
    base,
    isAbsolute: true,
    staysOnServer: true,
    scope: "sub",
    filter,
    attributes,
    limit: 3,
  });
  if (others[0]) {
    const name = finder.loginName(others[0], domain);
    const remedy =
      name === undefined ? "Change this line so that it gives that entry, or move the entry" : `Log in as ${name}`;
    tell(
      `Shiro binds as ${sent}, but the directory has ${user} at ${listed(others.map(({ dn }) => `"${dn}"`))}`,
      remedy,
    );
  } else if (!own) tell(`the service account finds no account for ${sent}`, "Check the name");
}
