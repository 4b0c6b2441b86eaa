// The servers that the scenarios in this folder name, for recording and replaying alike.
import { readFileSync } from "node:fs";
import { change } from "../../support/directories/samba-entries.js";
import { startOpenldap, startSamba } from "../../support/directories.js";

export async function startDirectories() {
  const started = [];
  const remove = () => Promise.all(started.map((server) => server.remove()));
  try {
    started.push(await startOpenldap());
    started.push(await startOpenldap({ anonymousReads: true }));
    started.push(await startSamba());
    started.push(await startSamba({ requireTls: true }));
  } catch (error) {
    await remove();
    throw error;
  }
  const [openldap, open, samba, strict] = started;
  // Otherwise the wrong passwords of one scenario would decide the answers of the next.
  samba.add(change(samba.base, "lockoutThreshold", "0"));

  const addresses = {
    openldap: `127.0.0.1:${openldap.port}`,
    "openldap-tls": `127.0.0.1:${openldap.securePort}`,
    "openldap-tls-wrong-name": `localhost:${openldap.securePort}`,
    "openldap-anonymous": `127.0.0.1:${open.port}`,
    "openldap-tls-untrusted": `127.0.0.1:${open.securePort}`,
    samba: samba.host,
    "samba-strict": strict.host,
    down: `${samba.host}:390`,
  };
  return {
    openldap,
    /** The authorities to trust, in PEM. */
    authorities: [openldap, samba, strict].map(({ ca }) => readFileSync(ca, "utf8")),
    withAddresses: (ini) => ini.replace(/<([a-z-]+)>/g, (placeholder, name) => addresses[name] ?? placeholder),
    remove,
  };
}

/**
 * The different binds and searches in a piece of slapd's log. Anonymous binds and those of the service account are left
 * out, since how many there are depends on pooling.
 */
export function requestsIn(log) {
  const requests = log.matchAll(/BIND dn="(?!"|cn=reader,).*"(?= method=)|do_bind: invalid dn .*|SRCH base=.*/g);
  return [...new Set([...requests].map(([request]) => request.replace(/ deref=\d/, "")))].sort();
}
