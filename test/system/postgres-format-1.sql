SET client_encoding = 'UTF8';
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
CREATE TABLE realm_revision (revision TEXT PRIMARY KEY);
INSERT INTO realm_revision VALUES (gen_random_uuid());
CREATE FUNCTION realm_changed() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp
  AS $$BEGIN EXECUTE format('UPDATE %I.realm_revision SET revision = gen_random_uuid()', TG_TABLE_SCHEMA); RETURN NULL; END$$;
REVOKE ALL ON FUNCTION realm_changed() FROM PUBLIC;
CREATE TRIGGER changed BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON realm_format EXECUTE FUNCTION realm_changed();
ALTER TABLE realm_format ENABLE ALWAYS TRIGGER changed;
CREATE TRIGGER changed BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON users EXECUTE FUNCTION realm_changed();
ALTER TABLE users ENABLE ALWAYS TRIGGER changed;
CREATE TRIGGER changed BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON roles EXECUTE FUNCTION realm_changed();
ALTER TABLE roles ENABLE ALWAYS TRIGGER changed;
CREATE TRIGGER changed BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON user_roles EXECUTE FUNCTION realm_changed();
ALTER TABLE user_roles ENABLE ALWAYS TRIGGER changed;
CREATE TRIGGER changed BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON roles_permissions EXECUTE FUNCTION realm_changed();
ALTER TABLE roles_permissions ENABLE ALWAYS TRIGGER changed;
CREATE TRIGGER changed BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON filter_chains EXECUTE FUNCTION realm_changed();
ALTER TABLE filter_chains ENABLE ALWAYS TRIGGER changed;
CREATE TRIGGER changed BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON settings EXECUTE FUNCTION realm_changed();
ALTER TABLE settings ENABLE ALWAYS TRIGGER changed;
COMMIT;
