-- What TypeORM sets up when it connects, before any migration runs.
CREATE EXTENSION "uuid-ossp";
CREATE TABLE typeorm_metadata (type text NOT NULL, database text, schema text, "table" text, name text, value text);
