exports.config = { transaction: false };

exports.up = async (knex) => {
  await knex.schema.raw("create index concurrently buyers_by_email on buyers (email)");
  await knex.transaction(async (trx) => {
    await trx.schema.table("buyers", (table) => table.text("phone"));
    await trx("buyers").update({ phone: "none" });
  });
  await knex.schema.table("notes", async (table) => {
    table.text("body");
    await knex("notes").whereNull("body").del();
  });
};

exports.down = async () => {};
