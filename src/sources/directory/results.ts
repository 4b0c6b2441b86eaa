// What the result codes of LDAP, and Active Directory's own codes inside them, mean.

import type { Result } from "./connection.js";

export const RESULT = {
  success: 0,
  sizeLimit: 4,
  referral: 10,
  noSuchObject: 32,
  invalidDn: 34,
  invalidCredentials: 49,
};

const WRONG_NAME_OR_PASSWORD = "the password is wrong, or there is no such account";

const MEANINGS: Readonly<Record<number, string>> = {
  1: "the server will not do this now, often for want of a bind",
  2: "the server found the request malformed",
  3: "the server's time limit was reached",
  4: "the server's size limit was reached",
  7: "the server does not take simple binds",
  8: "the server requires an encrypted connection",
  10: "the server refers to another server",
  11: "a limit of the server was reached",
  13: "the server requires an encrypted connection",
  19: "the server's password policy forbids it",
  32: "there is no such entry",
  34: "that is not a valid DN",
  48: "the server does not allow this kind of bind",
  49: WRONG_NAME_OR_PASSWORD,
  50: "access is denied",
  51: "the server is busy",
  52: "the server is unavailable",
  53: "the server is unwilling to do this",
};

const ACCOUNT_STATES: Readonly<Record<string, readonly [meaning: string, remedy?: string]>> = {
  "525": ["there is no such account"],
  "52e": [WRONG_NAME_OR_PASSWORD],
  "52f": ["a restriction on the account forbids this login", "Check its policies, and the group Protected Users"],
  "530": ["the account may not log in at this time", "Change its logon hours"],
  "531": ["the account may not log in from this computer", "Add the domain controller to its logon workstations"],
  "532": ["the password has expired", "Set a new password"],
  "533": ["the account is disabled", "Enable it in Active Directory"],
  "534": ["the account may not log in over the network", "Give it that right on the domain controller"],
  "568": ["the account is in too many groups", "Remove it from some"],
  "701": ["the account has expired", "Move its expiry date in Active Directory"],
  "773": ["the password must be changed before the first login", "Change it, for example by logging in to Windows"],
  "775": ["the account is locked", "Unlock it in Active Directory, or wait until the lock ends"],
};

const REFUSAL_CODES: Readonly<Record<string, string>> = {
  "532": "password-expired",
  "533": "account-disabled",
  "701": "account-expired",
  "773": "password-expired",
  "775": "account-locked",
};

function stateCode({ errorMessage }: Result): string | undefined {
  return /, data ([\da-f]{3}),/i.exec(errorMessage)?.[1]?.toLowerCase();
}

/** Undefined unless the result has one of Active Directory's own codes. */
export function accountState(result: Result): string | undefined {
  const code = stateCode(result);
  const state = ACCOUNT_STATES[code ?? ""];
  return state && `${state[0]} (Active Directory's code ${code})`;
}

/** The meaning of a result, with its code. */
export function explain(result: Result): string {
  const state = accountState(result);
  if (state) return state;
  const said = result.errorMessage
    .replace(/[\p{C}\s]+/gu, " ")
    .trim()
    .slice(0, 200);
  return `${MEANINGS[result.status] ?? "the server reports an error"} (LDAP result ${result.status}${said && `: ${said}`})`;
}

/** The remedy, if the fault is in the state of the account and not in the configuration. */
export function accountRemedy(result: Result): string | undefined {
  return ACCOUNT_STATES[stateCode(result) ?? ""]?.[1];
}

/** The code of the reason for a refused login. */
export function refusalCode(result: Result): string {
  if (countsAsGuess(result)) return "wrong-password";
  return REFUSAL_CODES[stateCode(result) ?? ""] ?? "login-refused";
}

export function needsEncryption({ status }: Result): boolean {
  return status === 8 || status === 13;
}

/** Whether a failed bind is the server's verdict on the name and password, and not trouble of its own. */
export function isRefusal(result: Result): boolean {
  return [19, 32, 34, 48, 49, 50, 53].includes(result.status);
}

/** Whether the server may have counted a failed bind towards locking the account. */
export function countsAsGuess(result: Result): boolean {
  return result.status === RESULT.invalidCredentials && accountRemedy(result) === undefined;
}
