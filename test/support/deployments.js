// Generated deployments with several realms, a database, resolvers and filter properties, and the questions to put to them.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { jdbcRealm, makeJdbcDatabase } from "./databases.js";

const SHIRO = "org.apache.shiro.";
const some = (values, maxLength, minLength = 0) => fc.uniqueArray(fc.constantFrom(...values), { minLength, maxLength });
/** Mostly nothing, so that one odd setting does not hide the effect of another. */
const rarely = (...values) =>
  fc.oneof({ arbitrary: fc.constant(""), weight: 3 }, { arbitrary: fc.constantFrom(...values), weight: 1 });

const GRANTS = [
  "d:read",
  "D:read",
  "d:READ",
  "d:*",
  "D:*",
  "d:read,create",
  "D,e:read",
  "*:read",
  "d:read:1",
  "e",
  "d:lock",
  "ΟΣ:read",
];
const PATTERNS = ["/a/**", "/a/*", "/a", "/A/**", "/b/**", "/*/a", "/b/", "/login", "/**"];
const CHAINS = [
  "anon",
  "authc",
  "authc",
  "user",
  "roles[r]",
  "authc, roles[r, s]",
  "perms[d:read]",
  "perms[D:read]",
  "authcBasic",
  "authcBasic[POST], rest[d]",
  "authcBasic[permissive]",
  "authcBearer",
  "user, authcBasic, perms[e]",
  "logout",
  "noSessionCreation, authcBasic",
  "port",
  "ssl",
  "authc, invalidRequest",
  "own",
];

/** For each property of a stock filter that [main] can set, some values that are not its default. */
export const FILTER_PROPERTIES = {
  enabled: ["authc.enabled = false", "roles.enabled = false", "invalidRequest.enabled = false", "ssl.enabled = false"],
  loginUrl: ["authc.loginUrl = /a", "roles.loginUrl = /b/a", "user.loginUrl = /a/*"],
  successUrl: ["authc.successUrl = /home"],
  unauthorizedUrl: ["roles.unauthorizedUrl = /no", "perms.unauthorizedUrl = /login"],
  redirectUrl: ["logout.redirectUrl = /login"],
  postOnlyLogout: ["logout.postOnlyLogout = true"],
  usernameParam: ["authc.usernameParam = u"],
  passwordParam: ["authc.passwordParam = p"],
  rememberMeParam: ["authc.rememberMeParam = stay"],
  failureKeyAttribute: ["authc.failureKeyAttribute = why"],
  authzScheme: [
    "authcBasic.authzScheme = Token",
    "authcBasic.authzScheme = B",
    "authcBearer.authzScheme = Basic",
    "authcBasic.authzScheme = null",
  ],
  authcScheme: ["authcBasic.authcScheme = Token"],
  applicationName: ["authcBasic.applicationName = shop"],
  allowPreFlightRequests: ["authcBasic.allowPreFlightRequests = true", "authcBasic.allowPreFlightRequests = false"],
  port: ["port.port = 8080", "ssl.port = 8080"],
  hsts: ["ssl.hsts.enabled = true"],
  name: ["roles.name = perms"],
  filterOncePerRequest: ["authc.filterOncePerRequest = true"],
  caseInsensitive: ["filterChainResolver.caseInsensitive = true", "filterChainResolver.caseInsensitive = false"],
  authorizedIps: [
    `own = ${SHIRO}web.filter.authz.IpFilter\nown.authorizedIps = 127.0.0.0/8`,
    `own = ${SHIRO}web.filter.authz.IpFilter\nown.authorizedIps = 10.0.0.0/8`,
  ],
  deniedIps: [`own = ${SHIRO}web.filter.authz.IpFilter\nown.authorizedIps = 0.0.0.0/0\nown.deniedIps = 127.0.0.1`],
  blockSemicolon: ["invalidRequest.blockSemicolon = false"],
  blockBackslash: ["invalidRequest.blockBackslash = false"],
  blockNonAscii: ["invalidRequest.blockNonAscii = false"],
  blockTraversal: ["invalidRequest.blockTraversal = false"],
  blockRewriteTraversal: ["invalidRequest.blockRewriteTraversal = false"],
  blockEncodedPeriod: ["invalidRequest.blockEncodedPeriod = false", "invalidRequest.blockEncodedPeriod = true"],
  blockEncodedForwardSlash: [
    "invalidRequest.blockEncodedForwardSlash = false",
    "invalidRequest.blockEncodedForwardSlash = true",
  ],
  blockPathTraversal: ["invalidRequest.blockPathTraversal = STRICT", "invalidRequest.blockPathTraversal = NO_BLOCK"],
};

const pairsOf = (keys, values, maxLength) =>
  fc.uniqueArray(fc.tuple(fc.constantFrom(...keys), fc.constantFrom(...values)), { maxLength, selector: String });
const filterSettings = some(Object.values(FILTER_PROPERTIES).flat(), 2);

const PARTS = {
  ann: some(["r", "s"], 2),
  bob: some(["r", "s"], 1),
  r: some(GRANTS, 2, 1),
  s: some(GRANTS, 2, 1),
  dbUsers: some(["ann", "cy"], 2),
  dbRoles: pairsOf(["ann", "cy", "eve"], ["r", "s", "t"], 3),
  dbGrants: pairsOf(["r", "s", "t"], [...GRANTS, ":"], 4),
  realms: fc.constantFrom("", "$iniRealm", "$db", "$iniRealm, $db", "$db, $iniRealm"),
  strategy: rarely("AllSuccessful", "FirstSuccessful"),
  resolver: fc.constantFrom(
    "",
    "",
    "iniRealm",
    "db",
    "securityManager.authorizer",
    "securityManager.realms[0]",
    "shiro",
  ),
  realmSetting: rarely(
    "db.permissionsLookupEnabled = false",
    "db.userRolesQuery = select role_name from user_roles where username = lower(?)",
    "db.permissionsQuery = select permission from roles_permissions where role_name <> ?",
    "db.authenticationQuery = select password from users where username = lower(?)",
    "iniRealm.credentialsMatcher = $anyPassword",
    "securityManager.realms[0].credentialsMatcher = $anyPassword",
  ),
  own: fc.constantFrom(
    "authc.PassThruAuthenticationFilter",
    "authc.FormAuthenticationFilter",
    "authc.BasicHttpAuthenticationFilter",
  ),
  globalFilters: rarely("null"),
  filterSettings,
  moreFilterSettings: filterSettings,
  rules: fc.uniqueArray(fc.tuple(fc.constantFrom(...PATTERNS), fc.constantFrom(...CHAINS)), {
    minLength: 2,
    maxLength: 5,
    selector: ([pattern]) => pattern,
  }),
};

/** Two deployments that differ in one or two parts. */
export const deploymentPair = fc
  .tuple(fc.record(PARTS), fc.record(PARTS), some([...Object.keys(PARTS), "swap", "chain"], 2, 1))
  .map(([old, other, changed]) => {
    const now = {
      ...old,
      ...Object.fromEntries(changed.filter((name) => name in PARTS).map((name) => [name, other[name]])),
    };
    if (changed.includes("swap")) now.rules = now.rules.toReversed();
    if (changed.includes("chain")) now.rules = now.rules.with(0, [now.rules[0][0], other.rules[0][1]]);
    return [old, now];
  });

/** Writes NAME.ini and its database, and returns the path of the first. */
export function writeDeployment(folder, name, parts) {
  const database = join(folder, `${name}.db`);
  makeJdbcDatabase(database, {
    users: parts.dbUsers.map((user) => [user, "pw"]),
    user_roles: parts.dbRoles,
    roles_permissions: parts.dbGrants,
  });
  const reachesRealm = (line) => (parts.realms || !line.includes("realms[") ? line : "");
  const quoted = (grants) => grants.map((grant) => `"${grant}"`).join(", ");
  const lines = [
    "[main]",
    `own = ${SHIRO}web.filter.${parts.own}`,
    "shiro.loginUrl = /login",
    `anyPassword = ${SHIRO}authc.credential.AllowAllCredentialsMatcher`,
    `resolver = ${SHIRO}authz.permission.WildcardPermissionResolver`,
    "resolver.caseSensitive = true",
    jdbcRealm(database),
    parts.realms && `securityManager.realms = ${parts.realms}`,
    parts.strategy &&
      `strategy = ${SHIRO}authc.pam.${parts.strategy}Strategy\nsecurityManager.authenticator.authenticationStrategy = $strategy`,
    reachesRealm(parts.resolver && `${parts.resolver}.permissionResolver = $resolver`),
    reachesRealm(parts.realmSetting),
    parts.globalFilters && `filterChainResolver.globalFilters = ${parts.globalFilters}`,
    ...parts.filterSettings,
    ...parts.moreFilterSettings,
    "[users]",
    ...["ann", "bob"].map((user) => `${user} = ${["pw", ...parts[user]].join(", ")}`),
    "[roles]",
    `r = ${quoted(parts.r)}`,
    `s = ${quoted(parts.s)}`,
    "[urls]",
    ...parts.rules.map((rule) => rule.join(" = ")),
  ];
  writeFileSync(join(folder, `${name}.ini`), `${lines.join("\n")}\n`);
  return join(folder, `${name}.ini`);
}

/** The names that a realm which Shiro asks has an account or a role for. */
export function usersOf({ realms, dbUsers, dbRoles }) {
  const inDatabase = [...dbUsers, ...dbRoles.map(([user]) => user)];
  return [...(realms === "$db" ? [] : ["ann", "bob"]), ...(realms === "$iniRealm" ? [] : inDatabase)];
}

export const USERS = ["ann", "bob", "cy", "eve", "EVE"];
export const ROLES = ["r", "s", "t"];
export const PERMISSIONS = [
  "d",
  "d:read",
  "D:read",
  "d:READ",
  "D:Read",
  "d:create",
  "d:read,create",
  "d:read:1",
  "d:lock",
  "e",
  "E:read",
  "z:read",
  "ος:read",
  "οσ:read",
];
const PATHS = ["/", "/a", "/a/", "/a/z", "/a/z/z", "/A/z", "/b", "/b/", "/b/a", "/login", "/z"];

const basic = (login) => Buffer.from(login).toString("base64");
const VISITORS = [{}, ...USERS.map((user) => ({ user })), { user: "ann", remembered: true }];
const SPELLINGS = [
  "/a/z;x",
  "/./a/z",
  "/%2E/a/z",
  "/x/..;/a/z",
  "/a/z;%5C",
  "/a/z;%2F",
  "/a/%C3%A9",
  "/%C3%A9",
  "/z;x",
  "/./z",
];
const HEADERS = [
  ...["Basic", "Token", "Bearer"].flatMap((scheme) =>
    ["ann:pw", "ann:no"].map((login) => ({ Authorization: `${scheme} ${basic(login)}` })),
  ),
  { Host: "localhost:8080" },
];

/** In `batch` form. Shiro reads a login form's fields from the query too. */
export const QUESTIONS = [
  ...USERS.flatMap((user) => [
    ...["pw", "no"].map((password) => ({ user, password })),
    ...ROLES.map((role) => ({ user, role })),
    ...PERMISSIONS.map((permission) => ({ user, permission })),
  ]),
  ...VISITORS.flatMap((who) => PATHS.flatMap((url) => ["GET", "POST"].map((method) => ({ ...who, url, method })))),
  ...USERS.map((user) => ({ user, url: "/a/z", method: "LOCK" })),
  ...[{}, { user: "ann" }].flatMap((who) => SPELLINGS.map((url) => ({ ...who, url }))),
  ...["/a", "/a/z", "/b/a", "/login", "/z"].flatMap((url) => [
    ...[{}, { user: "bob", remembered: true }].flatMap((who) => HEADERS.map((headers) => ({ ...who, url, headers }))),
    { url, method: "OPTIONS", headers: { Origin: "https://example.org", "Access-Control-Request-Method": "GET" } },
    ...["username=ann&password=pw", "u=ann&password=pw", "username=ann&p=pw"].map((fields) => ({
      url: `${url}?${fields}`,
      method: "POST",
    })),
  ]),
];
