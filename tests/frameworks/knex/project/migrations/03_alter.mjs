export async function up(knex) {
  await knex.schema.alterTable("orders", (table) => {
    table.renameColumn("shop_id", "seller_id");
    table.text("note").alter();
    table.integer("total").notNullable().defaultTo(5).checkPositive().alter();
    table.integer("buyer_id").alter({ alterNullable: false, alterType: false });
    table.string("state").notNullable().defaultTo("new");
    table.index(["state", "total"]);
    table.index("note", "orders_by_note", { storageEngineIndexType: "hash", predicate: knex.whereNotNull("note") });
    table.unique(["state", "buyer_id"], { indexName: "one_open", predicate: knex.whereRaw("state = 'new'") });
    table.unique("total", { deferrable: "immediate" });
    table.setNullable("state");
    table.dropNullable("note");
    table.dropForeign("shop_id", "orders_shop");
    table.dropForeign("buyer_id");
    table.check("total < 1000", [], "total_limit");
  });
  await knex.schema.table("shops", (table) => {
    table.dropIndex("code");
    table.dropUnique(["name"]);
    table.dropUniqueIfExists(["code"]);
  });
  await knex.schema.table("samples", (table) => {
    table.dropColumns("k", "l");
    table.dropTimestamps(true);
    table.dropChecks(["h_above_g"]);
    table.dropPrimary();
    table.primary(["position"]);
  });
  await knex.schema.withSchema("audit").table("entry-log", (table) => table.dropIndex("level"));
  await knex.schema.renameTable("old_buyers", "former_buyers").dropTable("vip_buyers").dropTableIfExists("absent");
  if (!(await knex.schema.hasColumn("shops", "code"))) {
    await knex.schema.table("shops", (table) => table.text("code"));
  }
  const exists = await knex.schema.hasTable("notes");
  if (!exists && knex.client.config.client === "pg" && knex.client.dialect === "postgresql") {
    await knex.schema.createTable("notes", (table) => table.increments());
  }
}

export async function down() {}
