const { Migrator } = require("@mikro-orm/migrations");

module.exports = {
  clientUrl: process.env.DATABASE_URL,
  discovery: { warnWhenNoEntities: false },
  extensions: [Migrator],
  migrations: { allOrNothing: false, snapshot: false },
};
