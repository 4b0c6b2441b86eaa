
-- The same rows for both servers. The three hashes are SHA-256 of "pw" with a salt.
insert into users (username, password) values
  ('kim', 'pw'), ('twin', 'pw'), ('twin', 'pw'), ('lee', 'pw'), ('LEE', 'pw'), ('nopass', null), ('empty', ''), ('odd', 'pw'),
  ('*', 'pw'), ('a,b', 'pw'), ('(x)', 'pw'), ('o''neil', 'pw'), ('say "hi"', 'pw'), ('back\slash', 'pw'), ('50%', 'pw'),
  ('a_b', 'pw'), ('pad ', 'pw'), ('josé', 'pw'), ('straße', 'pw'), ('张三', 'pw'), ('😀', 'pw'), ('?', 'pw');
insert into users values
  ('encoded', '21baed949b716c49cbf7d8fe79412f1dc104745650a32081ae0be0b967aeb7f3', 'c2FsdA=='),
  ('plain', '21baed949b716c49cbf7d8fe79412f1dc104745650a32081ae0be0b967aeb7f3', 'salt'),
  ('named', '3cb3264295deda0d48e3da9697b44752403717818d0bbfcee0617f568695a553', null);
insert into user_roles values
  ('kim', 'staff'), ('kim', null), ('twin', 'staff'), ('LEE', 'admin'), ('nopass', 'staff'), ('guest', 'STAFF'), ('odd', 'broken'),
  ('*', 'staff'), ('a,b', 'staff'), ('(x)', 'staff'), ('o''neil', 'staff'), ('say "hi"', 'staff'), ('back\slash', 'staff'), ('50%', 'staff'),
  ('a_b', 'staff'), ('pad ', 'staff'), ('josé', 'staff'), ('straße', 'staff'), ('张三', 'staff'), ('😀', 'staff'), ('?', 'staff');
insert into roles_permissions values
  ('staff', 'doc:read,edit'), ('staff', null), ('staff', ' '), ('admin', '*'), ('broken', ':');
