-- framework: Liquibase 4.28.0
-- compare rows
-- migration: changelog/formatted.sql
-- changeset notes
CREATE TABLE notes (id int PRIMARY KEY, body text);
-- migration: changelog/formatted.sql
-- changeset notes-index
CREATE INDEX CONCURRENTLY notes_body ON notes (body); -- in no transaction
