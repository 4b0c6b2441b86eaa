import { execFileSync, spawn, spawnSync } from "node:child_process";
import { createHash, randomInt } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, renameSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { untilAnswered } from "../servers.js";
import {
  BASE,
  change,
  DOMAIN,
  ENTRIES,
  GROUPS,
  groupDn,
  LOCKOUT_THRESHOLD,
  PEOPLE,
  personDn,
  SERVICE,
} from "./samba-entries.js";
import { ldapClient, makeCertificates } from "./tools.js";

const ADMIN = { dn: `Administrator@${DOMAIN}`, password: "Admin-secret-1" };
const CACHE = fileURLToPath(new URL("../../../node_modules/.cache/samba-domains/", import.meta.url));
const AS_ROOT = [...(process.getuid() === 0 ? [] : ["sudo", "-n"]), "env", `PATH=${process.env.PATH}:/usr/sbin`];

function runAsRoot(...command) {
  const [program, ...args] = [...AS_ROOT, ...command];
  return execFileSync(program, args, { stdio: "pipe", maxBuffer: 2 ** 28 });
}

function checkRequirements() {
  try {
    return runAsRoot("samba", "--version");
  } catch (cause) {
    const needs = "the packages samba-ad-dc and samba-ad-provision, and either root or sudo without a password";
    throw new Error(`Samba cannot be started. These tests need ${needs}.`, { cause });
  }
}

const configuration = (folder, host, { ca, cert, key }, requireTls) => `[global]
server role = active directory domain controller
realm = ${DOMAIN}
workgroup = CORP
netbios name = DC
server services = ldap
interfaces = ${host}/8
bind interfaces only = yes
ldap server require strong auth = ${requireTls ? "yes" : "no"}
tls cafile = ${ca}
tls certfile = ${cert}
tls keyfile = ${key}
private dir = ${folder}/private
log file = ${folder}/log
${["lock directory", "state directory", "cache directory", "pid directory"].map((name) => `${name} = ${folder}`).join("\n")}
ncalrpc dir = ${folder}/ncalrpc
`;

/** Serves the domain in `folder`. Samba's ports are fixed, so each instance has a loopback address of its own. */
async function serve(folder, requireTls) {
  const host = `127.${randomInt(1, 255)}.${randomInt(256)}.${randomInt(1, 255)}`;
  const [url, secureUrl] = [`ldap://${host}:389`, `ldaps://${host}:636`];
  const certificates = makeCertificates(folder, host);
  runAsRoot("chown", "root", certificates.key);
  writeFileSync(join(folder, "smb.conf"), configuration(folder, host, certificates, requireTls));
  const asAdmin = ldapClient(secureUrl, ADMIN, certificates.ca);
  const add = (records) => void asAdmin("ldapmodify", ["-a"], records);

  const [program, ...args] = [...AS_ROOT, "samba", "-i", "-M", "single", "-s", join(folder, "smb.conf")];
  let child;
  const hasEnded = () => child.exitCode !== null || child.signalCode !== null;
  const self = {
    url,
    secureUrl,
    host,
    ca: certificates.ca,
    /** Takes LDIF: new entries, or records with a `changetype`. */
    add,
    /** How many wrong passwords the user with this CN has given since the last right one. */
    badPwdCount(name) {
      const entry = asAdmin("ldapsearch", ["-LLL", "-s", "base", "-b", personDn(name), "badPwdCount"]);
      return Number(/^badPwdCount: (\d+)/m.exec(entry)[1]);
    },
    /** This also sets badPwdCount to 0. */
    unlock: (name) => add(change(personDn(name), "lockoutTime", "0")),
    async start() {
      child = spawn(program, args, { stdio: ["pipe", "ignore", "ignore"] });
      await untilAnswered(() => hasEnded() || asAdmin("ldapsearch", ["-s", "base", "-b", BASE, "dn"]));
      if (hasEnded()) throw new Error("Samba did not start. Stop any program that has port 389 on every address.");
    },
    // Samba ends when its input does. Unlike a signal, that reaches it through sudo, and when the tests crash.
    async stop() {
      if (hasEnded()) return;
      child.stdin.end();
      await once(child, "exit");
    },
    async remove() {
      await self.stop();
      runAsRoot("rm", "-rf", folder);
    },
  };
  await self.start();
  return self;
}

const newFolder = () => mkdtempSync(join(tmpdir(), "shiro-samba-"));

/** Makes a domain with the entries of samba-entries.js, and returns its databases as a tar archive. */
async function provision() {
  const folder = newFolder();
  const names = `--realm=${DOMAIN} --domain=CORP --host-name=dc --host-ip=127.0.0.1 --adminpass=${ADMIN.password}`;
  const command = `samba-tool domain provision -s /dev/null --server-role=dc --dns-backend=NONE ${names}`;
  // With xattr_tdb, it needs no right to set extended attributes, which containers often lack.
  runAsRoot(...command.split(" "), `--targetdir=${folder}`, "--option=vfs objects = dfs_samba4 acl_xattr xattr_tdb");
  const server = await serve(folder, false);
  try {
    server.add(ENTRIES);
    for (let i = 0; i < LOCKOUT_THRESHOLD; i++)
      spawnSync("ldapwhoami", ["-x", "-H", server.url, "-D", personDn("locked"), "-w", "wrong"]);
    await server.stop();
    return runAsRoot("tar", "-cC", folder, "--exclude=msg.sock", "private");
  } finally {
    await server.remove();
  }
}

/** Provisioning takes ten seconds. The first test file to need it does it, while the others wait for the lock. */
async function provisionedArchive(version) {
  const hash = createHash("sha256").update(version).update(ENTRIES);
  const archive = join(CACHE, `${hash.digest("hex").slice(0, 16)}.tar`);
  mkdirSync(CACHE, { recursive: true });
  const lock = spawn("flock", [CACHE, "sh", "-c", "echo locked; cat"]);
  try {
    await once(lock.stdout, "data");
    if (!existsSync(archive)) {
      writeFileSync(`${archive}.new`, await provision());
      renameSync(`${archive}.new`, archive);
    }
    return archive;
  } finally {
    lock.stdin.end();
  }
}

/**
 * A domain controller that speaks LDAP only, with its own copy of the entries of samba-entries.js. `url` is plain,
 * `secureUrl` is ldaps, and `ca` is the file of the authority. `stop` and `start` make an outage, and `remove` cleans
 * up. With `requireTls` it refuses passwords on a plain connection.
 */
export async function startSamba({ requireTls = false } = {}) {
  const archive = await provisionedArchive(checkRequirements());
  const folder = newFolder();
  runAsRoot("tar", "-xC", folder, "-f", archive);
  const names = { domain: DOMAIN, base: BASE, people: PEOPLE, groups: GROUPS, service: SERVICE, personDn, groupDn };
  return { ...names, ...(await serve(folder, requireTls)) };
}
