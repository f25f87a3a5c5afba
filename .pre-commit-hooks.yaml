# Both hooks find the change through git, so matching files that are no migrations do no harm.
- id: migration-check
  name: migration-check
  description: Finds PostgreSQL migrations that will fail. Built on first use, with the .NET 10 SDK and npm.
  language: dotnet
  entry: migration-check check
  files: (?i)\.p?g?sql$|migrat|alembic|changelog
  pass_filenames: false

- id: migration-check-installed
  name: migration-check
  description: Finds PostgreSQL migrations that will fail, with the migration-check that is on the PATH.
  language: system
  entry: migration-check check
  files: (?i)\.p?g?sql$|migrat|alembic|changelog
  pass_filenames: false
