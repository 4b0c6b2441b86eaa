-- Loads into SQLite, MySQL, MariaDB and PostgreSQL. Each password is the name followed by "-in-the-office".

create table sys_user (id int primary key, login_name varchar(40), password varchar(64), salt varchar(16), enabled int, deleted int);
create table sys_role (id int primary key, role_key varchar(40), enabled int, deleted int);
create table sys_menu (id int primary key, title varchar(40), perms varchar(200), enabled int);
create table sys_user_role (user_id int, role_id int);
create table sys_role_menu (role_id int, menu_id int);

-- paula is disabled, and quentin is deleted.
insert into sys_user values
  (1, 'admin', '6273c42c9f59d7d5caacb312361a80f5', '7c1e52', 1, 0),
  (2, 'mei', 'c9ae119b63fc9c46d29768286a91024b', 'b04d9a', 1, 0),
  (3, 'omar', 'fbd3e006d4c5e67b0cb770ad13fe9239', '31f6c8', 1, 0),
  (4, 'paula', '85025e6edff101024b28923d3fc9efd4', 'e8a273', 0, 0),
  (5, 'quentin', '247b641440cfc46f81b5f4f4798a5845', '5d90bf', 1, 1);

-- The role auditor is disabled.
insert into sys_role values (1, 'admin', 1, 0), (2, 'personnel', 1, 0), (3, 'clerk', 1, 0), (4, 'auditor', 0, 0);

-- A heading of the menu grants nothing, and one entry can grant several permissions.
insert into sys_menu values
  (1, 'System', null, 1),
  (2, 'Users', 'system:user:list,system:user:view', 1),
  (3, 'Edit a user', 'system:user:edit, system:role:list', 1),
  (4, 'Export users', 'system:user:export', 0),
  (5, 'Office', '', 1),
  (6, 'Notices', 'office:notice:list', 1),
  (7, 'Login history', 'monitor:login:list', 1);

insert into sys_user_role values (1, 1), (2, 2), (2, 3), (3, 3), (3, 4), (4, 2), (5, 1);
insert into sys_role_menu values (2, 1), (2, 2), (2, 3), (2, 4), (3, 5), (3, 6), (4, 7);
