exports.up = function (knex) {
  const orders = knex.schema.createTable("orders", (table) => {
    table.increments("id");
    table.integer("buyer_id").references("id").inTable("buyers").onUpdate("CASCADE").deferrable("deferred").notNullable();
    table.integer("shop_id");
    table.string("note", 20).notNullable().defaultTo("none");
    table.string("total", 20).defaultTo("0");
    table.foreign("shop_id", "orders_shop").references("id").on("shops").onDelete("SET NULL");
  });
  const buyers = knex.schema.createTable("buyers", (table) => {
    table.integer("id").primary({ constraintName: "buyer_key" });
    table.string("email");
    table.timestamps();
  });
  knex.schema.hasTable("never_asked");
  return Promise.all([orders, buyers])
    .then(() => knex.schema.createTableLike("old_buyers", "buyers", (table) => table.text("reason")))
    .then(() => knex.schema.createTableIfNotExists("vip_buyers", (table) => {
      table.integer("rank");
      table.inherits("buyers");
    }));
};

exports.down = async () => {};
