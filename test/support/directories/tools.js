import { execFileSync } from "node:child_process";
import { join } from "node:path";

/** Makes a private authority, and a certificate from it that is valid for `address` and for no host name. */
export function makeCertificates(folder, address) {
  const request = (words) => {
    const common = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
    execFileSync("openssl", `${common} ${words}`.split(" "), { cwd: folder, stdio: "pipe" });
  };
  request(`-subj /CN=authority-${address} -keyout ca-key.pem -out ca.pem`);
  const extensions = `-addext subjectAltName=IP:${address} -addext basicConstraints=CA:FALSE`;
  request(`-subj /CN=directory ${extensions} -CA ca.pem -CAkey ca-key.pem -keyout key.pem -out cert.pem`);
  return { ca: join(folder, "ca.pem"), cert: join(folder, "cert.pem"), key: join(folder, "key.pem") };
}

/** Runs one of OpenLDAP's client programs as `account`, and returns what it prints. */
export function ldapClient(url, account, ca) {
  const connection = ["-x", "-H", url, "-D", account.dn, "-w", account.password];
  const env = { ...process.env, LDAPTLS_CACERT: ca };
  return (program, args, input) =>
    execFileSync(program, [...connection, ...args], { input, env, encoding: "utf8", stdio: "pipe" });
}
