-- Flyway's record of applied migrations.
CREATE TABLE flyway_schema_history (installed_rank int PRIMARY KEY, version text, description text, script text);
