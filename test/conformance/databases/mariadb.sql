set sql_mode = 'NO_BACKSLASH_ESCAPES';

-- A second database with the same tables, in which the two tables compare names differently.
create database other character set utf8mb4;
use other;
create table users (username varchar(50) collate utf8mb4_unicode_ci, password text, password_salt text);
create table user_roles (username varchar(50) collate utf8mb4_bin, role_name varchar(50));
create table roles_permissions (role_name varchar(50), permission text);
insert into users values ('kim', 'other', null), ('straße', 'pw', null);
insert into user_roles values ('kim', 'staff'), ('KIM', 'admin');

create database shop character set utf8mb4 collate utf8mb4_general_ci;
use shop;
create table users (username varchar(50), password text, password_salt text);
create table user_roles (username varchar(50), role_name varchar(50));
create table roles_permissions (role_name varchar(50), permission text);
create table typed (
  id int, fixed char(8), exact varchar(20) collate utf8mb4_nopad_bin, latin varchar(20) character set latin1,
  big bigint unsigned, amount decimal(6, 2), padded int(5) zerofill, flag boolean, raw varbinary(20), block binary(4)
);
insert into typed values (7, 'ab', 'Kim', 'zoë', 18446744073709551615, 1.5, 42, true, 'pä', 'ab');
insert into users values (concat('nul', char(0), 'x'), 'pw', null);
insert into user_roles values (concat('nul', char(0), 'x'), 'staff');
