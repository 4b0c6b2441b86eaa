create database shop owner app;
\connect shop
create extension citext;
set role app;

-- A second schema with the same tables, in which names are of the type citext.
create schema other;
create table other.users (username citext, password text, password_salt text);
create table other.user_roles (username citext, role_name text);
create table other.roles_permissions (role_name text, permission text);
insert into other.users values ('kim', 'other', null), ('straße', 'pw', null);
insert into other.user_roles values ('kim', 'staff'), ('KIM', 'admin');

create table users (username varchar(50), password text, password_salt text);
create table user_roles (username varchar(50), role_name varchar(50));
create table roles_permissions (role_name varchar(50), permission text);
create table typed (
  id int, fixed char(8), loose citext, big bigint, amount numeric(6, 2), flag boolean, raw bytea, tags jsonb
);
insert into typed values (7, 'ab', 'Kim', 9223372036854775807, 1.5, true, 'ab', '{"kim": 1}');
