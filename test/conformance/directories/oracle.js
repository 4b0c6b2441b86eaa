import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { askShiro } from "../oracle.js";
import { requestsIn, startDirectories } from "./servers.js";

/** A login between two scenarios, which shows where each one ends in slapd's log. */
const SEPARATOR = {
  ini: "[main]\nrealm = org.apache.shiro.realm.ldap.DefaultLdapRealm\nrealm.contextFactory.url = ldap://<openldap>\n",
  questions: [{ user: "cn=separator", password: "none" }],
};

function javaOptions(folder, authorities) {
  const [trusted, hosts] = [join(folder, "trusted.p12"), join(folder, "hosts")];
  for (const [alias, input] of authorities.entries()) {
    const store = ["-keystore", trusted, "-storepass", "unimportant"];
    execFileSync("keytool", ["-importcert", "-noprompt", "-alias", alias, ...store], { input, stdio: "pipe" });
  }
  // Java follows Samba's referrals, which name the domain. With a hosts file it never asks DNS for that name.
  writeFileSync(hosts, "127.0.0.1 localhost\n");
  return [
    `-Djavax.net.ssl.trustStore=${trusted}`,
    "-Djavax.net.ssl.trustStorePassword=unimportant",
    `-Djdk.net.hosts.file=${hosts}`,
  ];
}

/** Like `askShiro`, with the directories running. A result also has `sent`, the requests that OpenLDAP received. */
export async function askShiroWithDirectories(major, classPath, scenarios) {
  const servers = await startDirectories();
  const folder = mkdtempSync(join(tmpdir(), "shiro-oracle-"));
  try {
    const asked = scenarios
      .flatMap((scenario) => [scenario, SEPARATOR])
      .map(({ ini, questions }) => ({ ini: servers.withAddresses(ini), questions }));
    const results = askShiro(major, classPath, asked, javaOptions(folder, servers.authorities));
    const logs = servers.openldap.log().split('BIND dn="cn=separator"');
    return scenarios.map((_, i) => ({ ...results[2 * i], sent: requestsIn(logs[i]) }));
  } finally {
    rmSync(folder, { recursive: true, force: true });
    await servers.remove();
  }
}
