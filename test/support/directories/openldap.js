import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { daemon, dataFolder, freePort } from "../servers.js";
import { BASE, ENTRIES, GROUPS, groupDn, PEOPLE, personDn, SERVICE, SIZE_LIMIT } from "./openldap-entries.js";
import { ldapClient, makeCertificates } from "./tools.js";

const ADMIN = { dn: `cn=admin,${BASE}`, password: "admin-secret" };

// With bind_anon_dn, a name with an empty password binds successfully, as it does on Active Directory.
const configuration = (folder, { ca, cert, key }, anonymousReads) => `
${["core", "cosine", "inetorgperson", "nis", "dyngroup"].map((name) => `include /etc/ldap/schema/${name}.schema`).join("\n")}
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload memberof
allow bind_anon_dn
TLSCACertificateFile ${ca}
TLSCertificateFile ${cert}
TLSCertificateKeyFile ${key}
sizelimit size.soft=${SIZE_LIMIT} size.hard=${SIZE_LIMIT} size.prtotal=unlimited
database mdb
directory ${folder}
dbnosync
suffix ${BASE}
rootdn ${ADMIN.dn}
rootpw ${ADMIN.password}
access to attrs=userPassword by * auth
access to * by users read by * ${anonymousReads ? "read" : "auth"}
overlay memberof
`;

/**
 * OpenLDAP with the entries of openldap-entries.js. `url` is plain and offers StartTLS, `secureUrl` is ldaps, and `ca`
 * is the file of the authority. `stop` and `start` make an outage, and `remove` cleans up.
 */
export async function startOpenldap({ anonymousReads = false } = {}) {
  const [folder, port, securePort] = [dataFolder(), await freePort(), await freePort()];
  const [url, secureUrl] = [`ldap://127.0.0.1:${port}`, `ldaps://127.0.0.1:${securePort}`];
  const certificates = makeCertificates(folder, "127.0.0.1");
  chmodSync(certificates.key, 0o644);
  writeFileSync(join(folder, "slapd.conf"), configuration(folder, certificates, anonymousReads));

  const asAdmin = ldapClient(url, ADMIN);
  const command = ["sh", "-c", `exec slapd -f slapd.conf -h "${url} ${secureUrl}" -d stats 2>>log`];
  const server = await daemon(folder, command, () => asAdmin("ldapwhoami", []));
  /** Takes LDIF: new entries, or records with a `changetype`. */
  const add = (records) => void asAdmin("ldapmodify", ["-a"], records);
  add(ENTRIES);

  const logFile = join(folder, "log");
  /** What slapd has logged since it was filled, or since `clearLog`. */
  const log = () => readFileSync(logFile, "utf8");
  const clearLog = () => writeFileSync(logFile, "");
  clearLog();
  return {
    ...server,
    url,
    secureUrl,
    port,
    securePort,
    ca: certificates.ca,
    base: BASE,
    people: PEOPLE,
    groups: GROUPS,
    service: SERVICE,
    personDn,
    groupDn,
    add,
    log,
    clearLog,
    /** The DN of each bind in the log, successful or not, as slapd spells it. */
    binds: () => [...log().matchAll(/ BIND dn="(.*)" method=/g)].map(([, dn]) => dn),
    searches: () =>
      [...log().matchAll(/ SRCH base="(.*)" scope=(\d) deref=\d filter="(.*)"/g)].map(([, base, scope, filter]) => ({
        base,
        scope: ["base", "one", "sub"][scope],
        filter,
      })),
  };
}
