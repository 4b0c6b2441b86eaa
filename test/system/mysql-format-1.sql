SET NAMES utf8mb4;
CREATE TABLE realm_format (
  version INTEGER NOT NULL,
  PRIMARY KEY (version)
) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
CREATE TABLE users (
  username VARCHAR(255) NOT NULL,
  password TEXT NOT NULL,
  password_salt TEXT,
  PRIMARY KEY (username)
) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
CREATE TABLE roles (
  role_name VARCHAR(255) NOT NULL,
  PRIMARY KEY (role_name)
) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
CREATE TABLE user_roles (
  username VARCHAR(255) NOT NULL,
  role_name VARCHAR(255) NOT NULL,
  PRIMARY KEY (username, role_name),
  FOREIGN KEY (username) REFERENCES users (username) ON DELETE CASCADE,
  FOREIGN KEY (role_name) REFERENCES roles (role_name) ON DELETE CASCADE
) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
CREATE TABLE roles_permissions (
  role_name VARCHAR(255) NOT NULL,
  permission VARCHAR(512) NOT NULL,
  PRIMARY KEY (role_name, permission),
  FOREIGN KEY (role_name) REFERENCES roles (role_name) ON DELETE CASCADE
) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
CREATE TABLE filter_chains (
  application VARCHAR(255) NOT NULL,
  ordinal INTEGER NOT NULL,
  pattern TEXT NOT NULL,
  filters TEXT NOT NULL,
  PRIMARY KEY (application, ordinal)
) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
CREATE TABLE settings (
  application VARCHAR(255) NOT NULL,
  ordinal INTEGER NOT NULL,
  section_name VARCHAR(255) NOT NULL,
  setting_key TEXT NOT NULL,
  setting_value TEXT NOT NULL,
  PRIMARY KEY (application, ordinal)
) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
CREATE INDEX user_roles_by_role ON user_roles (role_name);
BEGIN;
INSERT INTO realm_format (version) VALUES
  (1);
INSERT INTO users (username, password, password_salt) VALUES
  ('ann', 'ann-secret', NULL),
  ('bob', 'bob-secret', NULL);
INSERT INTO roles (role_name) VALUES
  ('admin'),
  ('staff');
INSERT INTO user_roles (username, role_name) VALUES
  ('ann', 'admin'),
  ('bob', 'staff');
INSERT INTO roles_permissions (role_name, permission) VALUES
  ('admin', '*'),
  ('staff', 'doc:read');
INSERT INTO filter_chains (application, ordinal, pattern, filters) VALUES
  ('default', 1, '/login', 'authc'),
  ('default', 2, '/admin/**', 'authc, roles[admin]'),
  ('default', 3, '/**', 'authc');
INSERT INTO settings (application, ordinal, section_name, setting_key, setting_value) VALUES
  ('default', 1, 'main', 'jdbcRealm', 'org.apache.shiro.realm.jdbc.JdbcRealm'),
  ('default', 2, 'main', 'jdbcRealm.permissionsLookupEnabled', 'true'),
  ('default', 3, 'main', 'shiro.loginUrl', '/login');
COMMIT;
