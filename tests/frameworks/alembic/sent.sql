-- framework: Alembic 1.8.1 with SQLAlchemy 1.4.46
-- migration: migrations/versions/tables.py
BEGIN;
ROLLBACK;
BEGIN;
ROLLBACK;
BEGIN;
COMMIT;
BEGIN;
CREATE SCHEMA archive;
CREATE SEQUENCE tickets START WITH 100;
CREATE TYPE plan AS ENUM ('free', 'paid');
CREATE TABLE teams (
	id SERIAL NOT NULL, 
	name VARCHAR(80) NOT NULL, 
	plan plan DEFAULT 'free' NOT NULL, 
	last_plan plan, 
	made TIMESTAMP WITH TIME ZONE DEFAULT now(), 
	changed TIMESTAMP WITH TIME ZONE DEFAULT now(), 
	PRIMARY KEY (id), 
	CONSTRAINT uq_teams_name UNIQUE (name)
);
COMMENT ON TABLE teams IS 'Who pays';
COMMENT ON COLUMN teams.name IS 'Shown in lists';
INSERT INTO teams (id, name, plan) VALUES (1, 'O''Neill', 'paid');
CREATE TABLE "user" (
	id BIGSERIAL NOT NULL, 
	team_id INTEGER, 
	email VARCHAR(200) COLLATE "C", 
	age SMALLINT CONSTRAINT ck_user_age CHECK (age >= 0), 
	"isActive" BOOLEAN DEFAULT true, 
	score TEXT, 
	CONSTRAINT user_key PRIMARY KEY (id), 
	CONSTRAINT uq_user_team_id_email UNIQUE (team_id, email) DEFERRABLE INITIALLY DEFERRED, 
	CONSTRAINT fk_user_team_id_teams FOREIGN KEY(team_id) REFERENCES teams (id) ON DELETE CASCADE
);
CREATE INDEX ix_user_team_id ON "user" (team_id);
CREATE INDEX user_lower_email ON "user" (lower(email));
CREATE UNIQUE INDEX ix_user_email ON "user" (email);
CREATE TABLE archive.members (
	team_id INTEGER NOT NULL, 
	user_id BIGINT NOT NULL, 
	PRIMARY KEY (team_id, user_id), 
	CONSTRAINT fk_members_user_id_user FOREIGN KEY(user_id) REFERENCES "user" (id) ON UPDATE RESTRICT
);
CREATE TABLE kinds (
	id INTEGER GENERATED ALWAYS AS IDENTITY (START WITH 5), 
	twice INTEGER GENERATED ALWAYS AS (id * 2) STORED, 
	price NUMERIC(10, 2) DEFAULT 0, 
	ratio FLOAT, 
	small_ratio FLOAT(10), 
	exact DOUBLE PRECISION, 
	day DATE DEFAULT CURRENT_DATE, 
	at TIME WITHOUT TIME ZONE, 
	stamp TIMESTAMP(3) WITH TIME ZONE, 
	moment TIMESTAMP WITH TIME ZONE, 
	span INTERVAL, 
	bytes BYTEA, 
	plain JSON, 
	document JSONB, 
	key UUID, 
	tags VARCHAR(20)[] DEFAULT '{}', 
	address INET, 
	words TSVECTOR, 
	during TSRANGE, 
	size VARCHAR(6), 
	code CHAR(2), 
	PRIMARY KEY (id)
);
CREATE TABLE events (
	day DATE
)
 PARTITION BY RANGE (day);
COMMIT;
-- migration: migrations/versions/columns.py
BEGIN;
ROLLBACK;
BEGIN;
ROLLBACK;
BEGIN;
CREATE TYPE mood AS ENUM ('calm', 'busy');
ALTER TABLE "user" ADD COLUMN mood mood;
ALTER TABLE "user" ADD COLUMN tier TEXT NOT NULL;
ALTER TABLE "user" ADD COLUMN boss_id BIGINT;
ALTER TABLE "user" ADD CONSTRAINT fk_user_boss_id_user FOREIGN KEY(boss_id) REFERENCES "user" (id);
CREATE INDEX ix_user_boss_id ON "user" (boss_id);
COMMENT ON COLUMN "user".boss_id IS 'Boss';
ALTER TABLE archive.members ADD COLUMN code TEXT;
ALTER TABLE archive.members ADD CONSTRAINT uq_members_code UNIQUE (code);
ALTER TABLE "user" ALTER COLUMN score TYPE INTEGER USING score::integer;
ALTER TABLE "user" ALTER COLUMN score SET DEFAULT '0';
ALTER TABLE "user" ALTER COLUMN age SET NOT NULL;
ALTER TABLE "user" RENAME age TO years;
ALTER TABLE "user" ALTER COLUMN "isActive" DROP DEFAULT;
COMMENT ON COLUMN "user"."isActive" IS 'Signs in';
ALTER TABLE kinds ALTER COLUMN id DROP IDENTITY;
ALTER TABLE kinds DROP COLUMN code;
COMMIT;
-- migration: migrations/versions/keys.py
BEGIN;
ROLLBACK;
BEGIN;
ROLLBACK;
BEGIN;
CREATE TABLE notes (
	id INTEGER, 
	team_id INTEGER
);
ALTER TABLE notes ADD CONSTRAINT notes_id PRIMARY KEY (id);
ALTER TABLE notes ADD CONSTRAINT fk_notes_team_id_teams FOREIGN KEY(team_id) REFERENCES teams (id) ON DELETE SET NULL DEFERRABLE;
ALTER TABLE archive.members ADD CONSTRAINT later FOREIGN KEY(team_id) REFERENCES teams (id) NOT VALID;
ALTER TABLE notes ADD CONSTRAINT uq_notes_id_team_id UNIQUE (id, team_id);
ALTER TABLE notes ADD CONSTRAINT ck_notes_positive CHECK (id > 0);
ALTER TABLE kinds ADD CONSTRAINT no_overlap EXCLUDE USING gist (during WITH &&) WHERE (price > 0);
CREATE INDEX ix_long_long_long_long_long_long_long_long_long_long_lo_4888 ON notes (team_id, id DESC) WHERE id > 9;
CREATE INDEX kinds_tags ON kinds USING gin (document jsonb_path_ops);
CREATE UNIQUE INDEX ix_kinds_day ON kinds (day) INCLUDE (price) WITH (fillfactor = 70);
COMMIT;
BEGIN;
ROLLBACK;
CREATE INDEX CONCURRENTLY teams_plan ON teams (plan);
ALTER TYPE plan ADD VALUE 'trial';
BEGIN ISOLATION LEVEL READ COMMITTED;
DROP INDEX user_lower_email;
COMMIT;
-- migration: migrations/versions/merge.py
BEGIN;
ROLLBACK;
BEGIN;
ROLLBACK;
BEGIN;
COMMIT;
-- migration: migrations/versions/batch.py
BEGIN;
ROLLBACK;
BEGIN;
ROLLBACK;
BEGIN;
ALTER TABLE teams ADD COLUMN seats INTEGER;
CREATE INDEX ix_teams_seats ON teams (seats);
ALTER TABLE teams ADD CONSTRAINT ck_teams_seats CHECK (seats > 0);
ALTER TABLE teams ADD CONSTRAINT seats FOREIGN KEY(seats) REFERENCES notes (id);
ALTER TABLE teams DROP CONSTRAINT seats;
ALTER TABLE teams DROP COLUMN last_plan;
UPDATE teams SET seats=1 WHERE teams.seats IS NULL;
UPDATE teams SET name = 'First' WHERE seats = 1;
ALTER TABLE teams ALTER COLUMN seats SET NOT NULL;
ALTER TABLE notes DROP CONSTRAINT ck_notes_positive;
ALTER TABLE notes RENAME TO memos;
COMMENT ON TABLE memos IS 'Short texts';
COMMENT ON TABLE teams IS NULL;
ALTER TABLE "user" DROP COLUMN mood;
DROP TYPE mood;
DROP TABLE archive.members;
COMMIT;
