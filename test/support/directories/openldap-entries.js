import { ldif, rdnValue } from "./ldif.js";
import { ODD_NAMES, passwordOf } from "./people.js";

export const BASE = "dc=example,dc=test";
export const PEOPLE = `ou=people,${BASE}`;
export const GROUPS = `ou=groups,${BASE}`;
export const SERVICE = { dn: `cn=reader,ou=services,${BASE}`, password: "reader-secret" };

/** A search that is not paged ends after this many entries. There are more people than that, and more groups. */
export const SIZE_LIMIT = 10;

export const personDn = (name) => `uid=${rdnValue(name)},${PEOPLE}`;
export const groupDn = (name) => `cn=${rdnValue(name)},${GROUPS}`;

const ERIN = `uid=erin,ou=contractors,${PEOPLE}`;
const FRANK = `cn=Frank Field,${PEOPLE}`;

const unit = (name, parent) => ldif(`ou=${name},${parent}`, { objectClass: "organizationalUnit", ou: name });

function person(name, dn = personDn(name), more = {}) {
  const names = { uid: name, cn: name, sn: name };
  return ldif(dn, { objectClass: "inetOrgPerson", ...names, userPassword: passwordOf(name), ...more });
}

const withMail = (name) => person(name, personDn(name), { mail: `${name}@example.test` });
const group = (name, member) => ldif(groupDn(name), { objectClass: "groupOfNames", cn: name, member });

function posixGroup(name, gidNumber, memberUid) {
  return ldif(groupDn(name), { objectClass: "posixGroup", cn: name, gidNumber, memberUid });
}

export const ENTRIES = [
  ldif(BASE, { objectClass: ["dcObject", "organization"], dc: "example", o: "Example" }),
  ...["people", "groups", "services"].map((name) => unit(name, BASE)),
  unit("contractors", PEOPLE),
  ldif(SERVICE.dn, { objectClass: "person", cn: "reader", sn: "reader", userPassword: SERVICE.password }),

  // dave is in no group.
  ...["alice", "bob", "carol", "dave"].map(withMail),
  ...ODD_NAMES.map((name) => person(name)),
  // No template for the others fits these two: erin is one level deeper, and frank's DN does not hold his login name.
  person("erin", ERIN),
  person("frank", FRANK, { cn: "Frank Field" }),
  // A search for uid=twin finds two entries.
  person("twin"),
  person("twin", `uid=twin,ou=contractors,${PEOPLE}`),

  group("admins", personDn("alice")),
  group("developers", [personDn("bob"), ERIN, FRANK]),
  group("staff", ["alice", "bob", "carol", ...ODD_NAMES].map(personDn)),
  // bob is in engineering through developers, and in company through engineering.
  group("engineering", [groupDn("developers"), personDn("carol")]),
  group("company", groupDn("engineering")),
  group("Sales, EMEA", personDn("carol")),
  group("运维", personDn("张伟")),
  ...[1, 2, 3, 4].map((number) => group(`project-${number}`, personDn("carol"))),
  ldif(groupDn("auditors"), { objectClass: "groupOfUniqueNames", cn: "auditors", uniqueMember: personDn("carol") }),
  posixGroup("operators", "5000", ["alice", "carol", "star*"]),
  posixGroup("backup", "5001", "bob"),
].join("");
