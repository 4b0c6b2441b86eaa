import { freePort } from "./servers.js";

/** An address on loopback at which nothing listens. */
export const closedAddress = async () => `127.0.0.1:${await freePort()}`;

export const ldapRealm = (name, url, people) => `${name} = org.apache.shiro.realm.ldap.DefaultLdapRealm
${name}.userDnTemplate = uid={0},${people}
${name}.contextFactory.url = ${url}
`;

export const jdbcRealm = (address) => `source = org.postgresql.ds.PGSimpleDataSource
source.url = jdbc:postgresql://${address}/postgres
source.user = test
db = org.apache.shiro.realm.jdbc.JdbcRealm
db.dataSource = $source
db.permissionsLookupEnabled = true
`;

export const LOCAL_AND_URLS = `[users]
root = root-secret, admin
[roles]
admin = *
[urls]
/docs/** = authcBasic, perms[doc:read]
/admin/** = authcBasic, roles[admin]
/** = authc
`;

export const basic = (user, password) => `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
export const lines = (...questions) => questions.map((question) => JSON.stringify(question)).join("\n");
export const verdictsIn = ({ stdout }) =>
  stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).verdict);
