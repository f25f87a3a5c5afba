-- framework: Active Record 6.1.7.10
-- migration: db/migrate/1_create_accounts.rb
BEGIN;
DROP TABLE IF EXISTS "accounts";
CREATE TABLE "accounts" ("id" serial NOT NULL PRIMARY KEY, "name" character varying(80) NOT NULL, "plan" character varying DEFAULT 'free', "active" boolean DEFAULT TRUE, "created_at" timestamp, "updated_at" timestamp);
CREATE TABLE "people" ("id" serial NOT NULL PRIMARY KEY, "account_id" integer, "email" character varying, "nickname" character varying);
CREATE TABLE "rules" ("id" bigserial primary key);
CREATE UNIQUE INDEX "index_people_on_email" ON "people" ("email");
CREATE INDEX "index_people_on_account_id_and_nickname" ON "people" ("account_id", "nickname");
DROP INDEX  "index_people_on_account_id_and_nickname";
ALTER TABLE "people" ADD "created_at" timestamp;
ALTER TABLE "people" ADD "updated_at" timestamp;
COMMIT;
-- migration: db/migrate/2_create_categories.rb
BEGIN;
CREATE TABLE "categories" ("id" serial NOT NULL PRIMARY KEY, "account_id" integer, "owner_type" character varying, "owner_id" integer, "created_at" timestamp NOT NULL, "updated_at" timestamp NOT NULL, CONSTRAINT "fk_rails_4fd3bba7e8"
FOREIGN KEY ("account_id")
  REFERENCES "accounts" ("id")
);
CREATE INDEX "index_categories_on_account_id" ON "categories" ("account_id");
CREATE INDEX "index_categories_on_owner_type_and_owner_id" ON "categories" ("owner_type", "owner_id");
CREATE TABLE "codes" ("id" integer NOT NULL PRIMARY KEY, "label" text);
CREATE TABLE "categories_people" ("person_id" integer NOT NULL, "category_id" integer NOT NULL);
ALTER TABLE "people" ADD "category_id" integer;
CREATE INDEX "index_people_on_category_id" ON "people" ("category_id");
COMMIT;
-- migration: db/migrate/3_require_nickname.rb
BEGIN;
ALTER TABLE "people" ALTER COLUMN "nickname" TYPE text;
ALTER TABLE "people" ALTER COLUMN "nickname" SET DEFAULT 'none';
UPDATE "people" SET "nickname"='none' WHERE "nickname" IS NULL;
ALTER TABLE "people" ALTER COLUMN "nickname" SET NOT NULL;
CREATE TABLE "notes" ("id" bigserial primary key, "created_at" timestamp NOT NULL, "updated_at" timestamp NOT NULL);
COMMIT;
-- migration: db/migrate/10_create_posts.rb
BEGIN;
CREATE EXTENSION IF NOT EXISTS "hstore";
CREATE TABLE "posts" ("id" bigserial primary key, "person_id" bigint NOT NULL, "subject_type" character varying, "subject_id" bigint, "title" character varying DEFAULT '' NOT NULL, "body" text COLLATE "C", "rank" smallint DEFAULT 3, "views" bigint DEFAULT 0, "size" bigint, "score" float DEFAULT 0.0, "price" decimal(10,2) DEFAULT 1.5, "amount" decimal, "day" date DEFAULT '2020-01-31', "hour" time, "seen_at" timestamp DEFAULT CURRENT_TIMESTAMP, "exact_at" timestamp(3), "stamped_at" timestamp, "data" bytea, "raw" json DEFAULT '[]', "settings" jsonb DEFAULT '{"theme":"dark"}' NOT NULL, "extra" hstore DEFAULT '', "tags" character varying[] DEFAULT '{}', "numbers" integer[] DEFAULT '{1,2}', "token" uuid DEFAULT gen_random_uuid(), "address" inet, "wait" interval, "words" tsvector, "during" daterange, "flags" bit varying(8), "area" numeric(5,1), "created_at" timestamp(6) NOT NULL, "updated_at" timestamp(6) NOT NULL, CONSTRAINT "fk_rails_2504a6d6f3"
FOREIGN KEY ("person_id")
  REFERENCES "people" ("id")
 ON DELETE CASCADE);
CREATE INDEX "index_posts_on_person_id" ON "posts" ("person_id");
CREATE INDEX "index_posts_on_subject_type_and_subject_id" ON "posts" ("subject_type", "subject_id");
CREATE UNIQUE INDEX "index_posts_on_title" ON "posts" ("title");
COMMENT ON TABLE "posts" IS 'What people write';
COMMENT ON COLUMN "posts"."title" IS 'It''s shown first';
COMMIT;
-- migration: db/migrate/11_create_other_keys.rb
BEGIN;
CREATE TABLE "devices" ("id" uuid DEFAULT gen_random_uuid() NOT NULL PRIMARY KEY, "holder_type" character varying NOT NULL, "holder_id" bigint NOT NULL, "author_id" bigint, "weight" integer, CONSTRAINT "fk_rails_3925dda64d"
FOREIGN KEY ("author_id")
  REFERENCES "people" ("id")
, CONSTRAINT chk_rails_9f4d0b409f CHECK (weight > 0));
CREATE INDEX "index_devices_on_holder" ON "devices" ("holder_type", "holder_id");
CREATE INDEX "index_devices_on_weight" ON "devices" ("weight") WHERE weight > 10;
CREATE TABLE "countries" ("code" character varying NOT NULL PRIMARY KEY, "name" text);
CREATE TABLE "counters" ("id" serial NOT NULL PRIMARY KEY);
CREATE TABLE "scores" ("person_id" bigint, "day" date, PRIMARY KEY ("person_id", "day"));
CREATE TABLE "tokens" ("number" bigserial primary key);
CREATE TABLE IF NOT EXISTS "tokens" ("id" bigserial primary key);
CREATE TABLE "names"  AS SELECT name FROM accounts;
CREATE TABLE "events" ("day" date) PARTITION BY RANGE (day);
CREATE TABLE "post_groups_tags" ("post_tag_id" bigint NOT NULL, "post_group_id" bigint NOT NULL);
CREATE INDEX "index_post_groups_tags_on_post_tag_id" ON "post_groups_tags" ("post_tag_id");
CREATE SCHEMA "archive";
CREATE TABLE "archive"."posts" ("id" bigserial primary key, "title" text);
CREATE INDEX "index_archive.posts_on_title" ON "archive"."posts" ("title");
COMMIT;
-- migration: db/migrate/12_change_columns.rb
BEGIN;
ALTER TABLE "posts" ADD "state" character varying(20) DEFAULT 'draft' NOT NULL;
COMMENT ON COLUMN "posts"."state" IS 'Where it stands';
ALTER TABLE "posts" ADD "likes" integer;
ALTER TABLE "posts" ADD "shares" integer;
ALTER TABLE "posts" ALTER COLUMN "likes" TYPE bigint, ALTER COLUMN "likes" SET DEFAULT 0, ALTER COLUMN "likes" SET NOT NULL;
ALTER TABLE "posts" ALTER COLUMN "shares" TYPE character varying USING shares::text;
ALTER TABLE "posts" ALTER COLUMN "shares" TYPE integer USING CAST("shares" AS integer);
ALTER TABLE "posts" ALTER COLUMN "state" SET DEFAULT 'new';
ALTER TABLE "posts" ALTER COLUMN "settings" SET DEFAULT '{}';
ALTER TABLE "posts" ALTER COLUMN "rank" DROP DEFAULT;
ALTER TABLE "accounts" ALTER COLUMN "active" SET DEFAULT FALSE;
UPDATE "posts" SET "body"='empty' WHERE "body" IS NULL;
ALTER TABLE "posts" ALTER COLUMN "body" SET NOT NULL;
ALTER TABLE "posts" ALTER COLUMN "title" DROP NOT NULL;
COMMENT ON COLUMN "posts"."body" IS 'The text';
COMMENT ON TABLE "posts" IS NULL;
ALTER TABLE "posts" DROP COLUMN "hour";
ALTER TABLE "posts" DROP COLUMN "data";
ALTER TABLE "posts" DROP COLUMN "raw";
ALTER TABLE "notes" DROP COLUMN "updated_at";
ALTER TABLE "notes" DROP COLUMN "created_at";
ALTER TABLE "notes" ADD "created_at" timestamp(6) DEFAULT now() NOT NULL;
ALTER TABLE "notes" ADD "updated_at" timestamp(6) DEFAULT now() NOT NULL;
COMMIT;
-- migration: db/migrate/13_add_indexes.rb
CREATE INDEX CONCURRENTLY "index_posts_on_state_and_day" ON "posts" ("state", "day" DESC);
CREATE INDEX "index_posts_on_settings" ON "posts" USING gin ("settings" jsonb_path_ops);
COMMENT ON INDEX "index_posts_on_settings" IS 'For searches';
CREATE INDEX "index_posts_on_lower_title_state" ON "posts" (lower(title), state);
CREATE INDEX IF NOT EXISTS "popular" ON "posts" ("likes");
CREATE INDEX "viewed" ON "posts" ("views");
ALTER INDEX "popular" RENAME TO "liked";
DROP INDEX CONCURRENTLY "liked";
DROP INDEX  "viewed";
BEGIN;
ALTER TABLE "posts" ADD "slug" text;
CREATE INDEX "index_posts_on_slug" ON "posts" ("slug");
COMMIT;
-- migration: db/migrate/14_add_constraints.rb
BEGIN;
ALTER TABLE "people" ADD CONSTRAINT "fk_rails_a2afb3d410"
FOREIGN KEY ("account_id")
  REFERENCES "accounts" ("id")
 ON DELETE SET NULL ON UPDATE CASCADE NOT VALID;
ALTER TABLE "people" VALIDATE CONSTRAINT "fk_rails_a2afb3d410";
ALTER TABLE "people" ADD CONSTRAINT "people_category"
FOREIGN KEY ("category_id")
  REFERENCES "categories" ("id");
ALTER TABLE "people" DROP CONSTRAINT "people_category";
ALTER TABLE "people" ADD "country" character varying;
ALTER TABLE "people" ADD CONSTRAINT "fk_rails_416936d4e5"
FOREIGN KEY ("country")
  REFERENCES "countries" ("code");
ALTER TABLE "posts" ADD CONSTRAINT likes_count CHECK (likes >= 0) NOT VALID;
ALTER TABLE "posts" VALIDATE CONSTRAINT "likes_count";
ALTER TABLE "posts" ADD CONSTRAINT chk_rails_2d97403287 CHECK (views >= 0);
ALTER TABLE "devices" DROP CONSTRAINT "chk_rails_9f4d0b409f";
ALTER TABLE "posts" ADD "device_id" uuid;
CREATE UNIQUE INDEX "index_posts_on_device_id" ON "posts" ("device_id");
ALTER TABLE "posts" ADD CONSTRAINT "fk_rails_e22f371c2c"
FOREIGN KEY ("device_id")
  REFERENCES "devices" ("id");
ALTER TABLE "devices" DROP CONSTRAINT "fk_rails_3925dda64d";
ALTER TABLE "devices" DROP COLUMN "author_id";
ALTER TABLE "posts" DROP COLUMN "subject_id";
ALTER TABLE "posts" DROP COLUMN "subject_type";
COMMIT;
-- migration: db/migrate/15_rename_things.rb
BEGIN;
ALTER TABLE "people" RENAME COLUMN "email" TO "mail";
ALTER INDEX "index_people_on_email" RENAME TO "index_people_on_mail";
ALTER TABLE "people" RENAME TO "members";
ALTER INDEX "people_pkey" RENAME TO "members_pkey";
ALTER TABLE "public"."people_id_seq" RENAME TO "members_id_seq";
ALTER INDEX "index_people_on_category_id" RENAME TO "index_members_on_category_id";
ALTER INDEX "index_people_on_mail" RENAME TO "index_members_on_mail";
ALTER TABLE "members" DROP CONSTRAINT "fk_rails_416936d4e5";
ALTER TABLE "devices" RENAME TO "gadgets";
ALTER INDEX "index_devices_on_weight" RENAME TO "index_gadgets_on_weight";
DROP TABLE "post_groups_tags";
DROP TABLE "names";
DROP TABLE IF EXISTS "missing";
COMMIT;
-- migration: db/migrate/16_change_tables.rb
BEGIN;
ALTER TABLE "accounts" ADD "city" character varying;
CREATE INDEX "index_accounts_on_city" ON "accounts" ("city");
ALTER TABLE "accounts" ADD "country_id" character varying;
CREATE INDEX "index_accounts_on_country_id" ON "accounts" ("country_id");
ALTER TABLE "accounts" RENAME COLUMN "city" TO "town";
ALTER INDEX "index_accounts_on_city" RENAME TO "index_accounts_on_town";
ALTER TABLE "accounts" ALTER COLUMN "name" TYPE text;
ALTER TABLE "accounts" ALTER COLUMN "plan" SET DEFAULT 'paid';
UPDATE "accounts" SET "plan"='free' WHERE "plan" IS NULL;
ALTER TABLE "accounts" ALTER COLUMN "plan" SET NOT NULL;
DROP INDEX  "index_accounts_on_town";
ALTER TABLE "accounts" DROP COLUMN "country_id";
ALTER TABLE "codes" ADD "width" integer DEFAULT 1 NOT NULL, ADD "height" integer DEFAULT 1 NOT NULL, DROP COLUMN "label", ADD "created_at" timestamp(6), ADD "updated_at" timestamp(6);
CREATE INDEX "index_codes_on_width_and_height" ON "codes" ("width", "height");
COMMIT;
-- migration: db/migrate/17_fill_rows.rb
BEGIN;
ALTER TABLE "accounts" ADD "left_margin" integer;
ALTER TABLE "accounts" ADD "right_margin" integer;
UPDATE "accounts" SET "town" = 'unknown' WHERE "accounts"."town" IS NULL;
UPDATE "accounts" SET left_margin = 0;
DELETE FROM "members" WHERE "members"."mail" IS NOT NULL AND (account_id > 5);
ALTER TABLE "members" ADD note text DEFAULT 'it''s';
ALTER TABLE "accounts" ALTER COLUMN "town" SET NOT NULL;
COMMIT;
-- migration: db/migrate/18_create_drafts.rb
BEGIN;
CREATE TABLE "drafts" ("id" bigserial primary key, "body" text);
ALTER TABLE "posts" ADD "draft_id" bigint;
CREATE INDEX "index_posts_on_draft_id" ON "posts" ("draft_id");
ALTER TABLE "posts" ADD CONSTRAINT "fk_rails_7d45f547ba"
FOREIGN KEY ("draft_id")
  REFERENCES "drafts" ("id");
COMMIT;
-- migration: db/migrate/19_take_back.rb
BEGIN;
ALTER TABLE "posts" DROP CONSTRAINT "fk_rails_7d45f547ba";
ALTER TABLE "posts" DROP COLUMN "draft_id";
DROP TABLE "drafts";
CREATE SEQUENCE tickets;
CREATE TABLE "replies" ("id" bigserial primary key, "body" text);
ALTER TABLE "accounts" ALTER COLUMN "town" DROP NOT NULL;
ALTER TABLE "posts" ALTER COLUMN "state" SET DEFAULT 'old';
ALTER TABLE "posts" ADD "summary" text DEFAULT 'none';
DROP INDEX  "index_posts_on_slug";
ALTER TABLE "posts" RENAME COLUMN "slug" TO "path";
COMMIT;
