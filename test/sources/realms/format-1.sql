-- A realm database of format 1, made from the sample. Every release must open it: never change it.
BEGIN;
CREATE TABLE realm_format (
  version INTEGER NOT NULL,
  PRIMARY KEY (version)
);
CREATE TABLE users (
  username TEXT NOT NULL,
  password TEXT NOT NULL,
  password_salt TEXT,
  PRIMARY KEY (username)
);
CREATE TABLE roles (
  role_name TEXT NOT NULL,
  PRIMARY KEY (role_name)
);
CREATE TABLE user_roles (
  username TEXT NOT NULL,
  role_name TEXT NOT NULL,
  PRIMARY KEY (username, role_name),
  FOREIGN KEY (username) REFERENCES users (username) ON DELETE CASCADE,
  FOREIGN KEY (role_name) REFERENCES roles (role_name) ON DELETE CASCADE
);
CREATE TABLE roles_permissions (
  role_name TEXT NOT NULL,
  permission TEXT NOT NULL,
  PRIMARY KEY (role_name, permission),
  FOREIGN KEY (role_name) REFERENCES roles (role_name) ON DELETE CASCADE
);
CREATE TABLE filter_chains (
  application TEXT NOT NULL,
  ordinal INTEGER NOT NULL,
  pattern TEXT NOT NULL,
  filters TEXT NOT NULL,
  PRIMARY KEY (application, ordinal)
);
CREATE TABLE settings (
  application TEXT NOT NULL,
  ordinal INTEGER NOT NULL,
  section_name TEXT NOT NULL,
  setting_key TEXT NOT NULL,
  setting_value TEXT NOT NULL,
  PRIMARY KEY (application, ordinal)
);
CREATE INDEX user_roles_by_role ON user_roles (role_name);
INSERT INTO realm_format (version) VALUES
  (1);
INSERT INTO users (username, password, password_salt) VALUES
  ('alice', '$shiro2$argon2id$v=19$t=1,m=65536,p=4$UvrscK4/WrzCHIpqMamXpg$cTg2q4OcRfDbFTIq7kfk9r4ZRZoPk4EHC1F+m0t9Q6Y', NULL),
  ('bob', '$shiro2$argon2id$v=19$t=1,m=65536,p=4$zfhrz9TJldGURnof+/wafw$NWEL+Rlx4fbF1fKGHMCiMHw+virCEQFnMwmFSNJAbyc', NULL),
  ('carol', '$shiro2$argon2id$v=19$t=1,m=65536,p=4$hQQELjJwX65jNB3FMXepZw$n0F1VMFPz9fKOyejPrsKbg6hfvRIany5FFMIK9sWBRE', NULL),
  ('dave', '$shiro2$argon2id$v=19$t=1,m=65536,p=4$Xq488arYdO85jaNlcN1DKA$QH4xKqe1KO9NXaJ2Pobym7LZTnj+nQG07AaNe0uuDyU', NULL);
INSERT INTO roles (role_name) VALUES
  ('admin'),
  ('staff'),
  ('editor'),
  ('auditor');
INSERT INTO user_roles (username, role_name) VALUES
  ('alice', 'admin'),
  ('bob', 'staff'),
  ('carol', 'staff'),
  ('carol', 'editor'),
  ('dave', 'auditor');
INSERT INTO roles_permissions (role_name, permission) VALUES
  ('admin', '*'),
  ('staff', 'doc:read,comment'),
  ('staff', 'profile:*'),
  ('editor', 'doc:create,update,delete'),
  ('auditor', 'doc:read'),
  ('auditor', 'report:*:read');
INSERT INTO filter_chains (application, ordinal, pattern, filters) VALUES
  ('default', 1, '/', 'anon'),
  ('default', 2, '/static/**', 'anon'),
  ('default', 3, '/login', 'authc'),
  ('default', 4, '/logout', 'logout'),
  ('default', 5, '/account/**', 'user'),
  ('default', 6, '/reports/**', 'authc, perms[report:usage:read]'),
  ('default', 7, '/api/docs/**', 'ssl, noSessionCreation, authcBasic, rest[doc]'),
  ('default', 8, '/admin/**', 'authc, roles[admin]'),
  ('default', 9, '/**', 'authc');
INSERT INTO settings (application, ordinal, section_name, setting_key, setting_value) VALUES
  ('default', 1, 'main', 'jdbcRealm', 'org.apache.shiro.realm.jdbc.JdbcRealm'),
  ('default', 2, 'main', 'jdbcRealm.permissionsLookupEnabled', 'true'),
  ('default', 3, 'main', 'jdbcRealmMatcher', 'org.apache.shiro.authc.credential.PasswordMatcher'),
  ('default', 4, 'main', 'jdbcRealm.credentialsMatcher', '$jdbcRealmMatcher'),
  ('default', 5, 'main', 'shiro.loginUrl', '/login'),
  ('default', 6, 'main', 'logout.postOnlyLogout', 'true');
COMMIT;
