--liquibase formatted sql

--changeset sample:notes
CREATE TABLE notes (id int PRIMARY KEY, body text);

--changeset sample:notes-index runInTransaction:false
CREATE INDEX CONCURRENTLY notes_body ON notes (body);
