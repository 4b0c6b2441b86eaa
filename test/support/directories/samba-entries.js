import { ldif, rdnValue } from "./ldif.js";
import { ODD_NAMES, passwordOf } from "./people.js";

export const DOMAIN = "corp.example.test";
export const BASE = "DC=corp,DC=example,DC=test";
export const PEOPLE = `OU=People,${BASE}`;
export const GROUPS = `OU=Groups,${BASE}`;
export const SERVICE = {
  dn: `CN=reader,CN=Users,${BASE}`,
  name: "reader",
  principal: `reader@${DOMAIN}`,
  password: passwordOf("reader"),
};

/** This many wrong passwords in a row lock an account, until `unlock`. */
export const LOCKOUT_THRESHOLD = 3;

export const personDn = (name) => `CN=${rdnValue(name)},${PEOPLE}`;
export const groupDn = (name) => `CN=${rdnValue(name)},${GROUPS}`;

const FRANK = personDn("Frank Field");
const NEVER = "-9223372036854775808";

export const change = (dn, attribute, value) =>
  ldif(dn, { changetype: "modify", replace: attribute, [attribute]: value });

function user(name, more = {}, dn = personDn(name)) {
  return ldif(dn, {
    objectClass: "user",
    sAMAccountName: name,
    userPrincipalName: `${name}@${DOMAIN}`,
    unicodePwd: Buffer.from(`"${passwordOf(name)}"`, "utf16le"),
    userAccountControl: "512",
    ...more,
  });
}

/** Active Directory forbids most punctuation in sAMAccountName, so those people have it in their other names only. */
function oddUser(name, index) {
  return user(name, /["/\\,+*=]|^ | $/.test(name) ? { sAMAccountName: `odd${index}` } : {});
}

const group = (name, member, sAMAccountName = name) =>
  ldif(groupDn(name), { objectClass: "group", sAMAccountName, member });

export const ENTRIES = [
  change(BASE, "pwdProperties", "0"),
  change(BASE, "minPwdLength", "0"),
  change(BASE, "maxPwdAge", NEVER),
  change(BASE, "lockoutDuration", NEVER),
  change(BASE, "lockoutThreshold", String(LOCKOUT_THRESHOLD)),
  ...[PEOPLE, GROUPS].map((dn) => ldif(dn, { objectClass: "organizationalUnit" })),
  user("reader", {}, SERVICE.dn),

  // dave is in no group but his primary one, Domain Users, which memberOf never lists.
  ...["alice", "bob", "carol", "dave"].map((name) => user(name, { mail: `${name}@example.test` })),
  ...ODD_NAMES.map(oddUser),
  // frank's three names all differ.
  user("frank", { userPrincipalName: "frank.field@example.test" }, FRANK),
  user("disabled", { userAccountControl: "514" }),
  user("expired", { accountExpires: "130000000000000000" }),
  user("mustchange", { pwdLastSet: "0" }),
  // Only wrong passwords can lock an account, so samba.js sends some.
  user("locked"),
  // The primary group of primary is Domain Guests.
  user("primary"),
  ldif(`CN=Domain Guests,CN=Users,${BASE}`, { changetype: "modify", add: "member", member: personDn("primary") }),
  change(personDn("primary"), "primaryGroupID", "514"),

  group("admins", personDn("alice")),
  group("developers", [personDn("bob"), FRANK]),
  group("staff", ["alice", "bob", "carol", "disabled", "expired", "mustchange", "locked", ...ODD_NAMES].map(personDn)),
  // bob is in engineering through developers, and in company through engineering.
  group("engineering", [groupDn("developers"), personDn("carol")]),
  group("company", groupDn("engineering")),
  group("Sales, EMEA", personDn("carol"), "sales-emea"),
  group("运维", personDn("张伟")),
].join("");
