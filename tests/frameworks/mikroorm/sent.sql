-- framework: MikroORM 6.6.19
-- migration: migrations/Migration20240101000000.js
BEGIN;
create table "author" (id serial primary key, name text default 'it''s me');
alter table "author" add column "profile" jsonb not null default '{}';
create table "book" ("id" serial primary key, "author_id" int references "author");
create table "shelf" ("id" serial primary key, "author_id" int references "author");
COMMIT;
-- migration: migrations/Migration20240102000000_builders.js
BEGIN;
insert into author (name) values ('first');
alter table "book" add column title text default 'none';
create index author_with_site on author (id) where profile ? 'site';
COMMIT;
-- migration: migrations/Migration20240103000000.js
create index concurrently "book_title" on "book" ("title");
drop table "shelf";
