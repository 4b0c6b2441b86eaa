import { cite, Doubt, type OrUnknown, reason } from "../../base/answer.js";
import type { Account } from "../config/account-store.js";
import { isDisabled } from "../credentials/disabled.js";
import { describeExpectation, type Expectation, expectationOf } from "../credentials/expectation.js";
import { apparentHash } from "../credentials/formats.js";
import { DECLARE_MATCHER, type Matcher } from "../credentials/matcher.js";
import type { Password } from "../credentials/password.js";
import type { Attempt } from "./realm.js";

/** Compares a password with an account's, and says why it failed without showing either. */
export async function checkPassword(
  account: Account,
  password: Password,
  matcher: OrUnknown<Matcher>,
): Promise<Attempt> {
  if (matcher instanceof Doubt) return { verdict: "unknown", reasons: [matcher.reason] };
  const { name, at } = account;
  const expectation = expectationOf(matcher, account);
  const met = await password.meets(expectation, at);
  if (met instanceof Doubt) return { verdict: "unknown", reasons: [met.reason] };
  if (expectation.kind === "nothing" && isDisabled(account)) {
    const message = `${name} cannot log in: the account is disabled`;
    return { verdict: "deny", reasons: [reason("account-disabled", message, at, expectation.remedy)] };
  }
  if (expectation.kind === "nothing") {
    const message = `no password can match ${name}'s: ${expectation.problem}${cite(matcher.at)}`;
    return { verdict: "deny", reasons: [reason("unreadable-hash", message, at, expectation.remedy)] };
  }
  if (expectation.kind === "anything") {
    const message = `${name} has an account, and AllowAllCredentialsMatcher takes any password${cite(matcher.at)}`;
    return { verdict: "allow", reasons: [reason("any-password", message, at)] };
  }
  const stored = `stored as ${describeExpectation(expectation)}`;
  if (met)
    return { verdict: "allow", reasons: [reason("password-matches", `${name}'s password matches (${stored})`, at)] };
  return {
    verdict: "deny",
    reasons: [reason("wrong-password", `wrong password for ${name} (${stored})`, at, hint(expectation))],
  };
}

function hint(expectation: Expectation): string | undefined {
  if (expectation.kind === "formula" && /\p{Lu}|\s$/u.test(expectation.username ?? ""))
    return "The recipe hashes the name, so its spelling counts. For the stored spelling, select it as the third column of password-query";
  if (expectation.kind !== "text") return undefined;
  if (apparentHash(expectation.text))
    return `Without a credentialsMatcher in [main] the hash itself is the password. ${DECLARE_MATCHER}`;
  if (/\$\{\w+\}/.test(expectation.text)) return "Shiro does not expand a variable in [users]";
  if (/\s[#;]/.test(expectation.text)) return "What looks like a comment on that line is part of the password";
  return undefined;
}
