module.exports = {
  client: "pg",
  connection: process.env.DATABASE_URL,
  migrations: { loadExtensions: [".js", ".mjs"] },
};
