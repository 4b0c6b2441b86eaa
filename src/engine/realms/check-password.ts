import { cite, Doubt, type OrUnknown, reason } from "../../base/answer.js";
import type { Account } from "../config/account-store.js";
import { asEnabled, isDisabled } from "../credentials/disabled.js";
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
  if (matcher instanceof Doubt)
    return account.isHidden ? disabled(account) : { verdict: "unknown", reasons: [matcher.reason] };
  const { name, at } = account;
  const expectation = expectationOf(matcher, account);
  const met = await password.meets(expectation, at);
  if (met instanceof Doubt) return { verdict: "unknown", reasons: [met.reason] };
  if (expectation.kind === "nothing" && isDisabled(account)) {
    // The result is not used, but the time that it takes must not tell a stranger that the account is disabled.
    await password.meets(expectationOf(matcher, asEnabled(account)), at);
    const isOpenInJava = matcher.kind === "clear" && !account.isHidden;
    return disabled(account, isOpenInJava && (await password.meets({ kind: "text", text: account.password })) === true);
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

/** Where Java Shiro compares clear text, it knows nothing of our marker. We refuse that login all the same, and say so. */
function disabled({ name, at }: Account, isStoredText = false): Attempt {
  const refusal = reason(
    "account-disabled",
    `${name} cannot log in: the account is disabled`,
    at,
    "Enable it with shiro-cli user enable",
  );
  const warning = reason(
    "clear-text-password",
    "Java Shiro would accept this login, because it is the stored text and the realm compares clear text",
    at,
    "Run shiro-cli hash --in-place",
  );
  return { verdict: "deny", reasons: isStoredText ? [refusal, warning] : [refusal] };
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
