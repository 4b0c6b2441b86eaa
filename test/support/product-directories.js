// What the realms of Zeppelin and Knox need in OpenLDAP beyond the common entries. The recorded answers depend on it.
import { ldif } from "./directories.js";

export function addProductEntries({ add, base, people, personDn }) {
  const unit = (name) => ldif(`ou=${name},${base}`, { objectClass: "organizationalUnit", ou: name });
  const group = (parent, name, attributes) =>
    ldif(`cn=${name},ou=${parent},${base}`, { objectClass: "groupOfNames", cn: name, ...attributes });
  const dynamic = (name, url) => group("dynamic", name, { objectClass: "groupOfURLs", memberURL: `ldap:///${url}` });
  const records = [
    ...["dynamic", "many", "few"].map(unit),
    dynamic("mailers", `${people}??sub?(mail=*)`),
    dynamic("contractors", `ou=contractors,${people}??sub?(objectClass=person)`),
    dynamic("one-level", `${people}??one?(uid=alice)`),
    dynamic("base-only", `${personDn("alice")}??base?(uid=alice)`),
    dynamic("capitals", `${people.toUpperCase()}??sub?(uid=alice)`),
    dynamic("no-filter", `${people}??sub`),
    // These fill more than one page of 100.
    ...Array.from({ length: 105 }, (_, n) =>
      group("many", `team-${n}`, { member: personDn(n % 104 === 0 ? "alice" : "bob") }),
    ),
    group("few", "renamed", { cn: ["earlier", "renamed"], member: personDn("alice"), description: "Described" }),
    group("few", "undescribed", { member: personDn("bob") }),
  ];
  add(records.join(""));
}
