import { sql } from "kysely";

export const up = async (db) => {
  const orders = db.schema.alterTable("orders");
  await orders
    .addColumn("state", "text", (column) => column.notNull().defaultTo("new"))
    .addColumn("buyer", "integer", (column) => column.ifNotExists())
    .alterColumn("total", (column) => column.setDataType("numeric(12, 2)"))
    .alterColumn("total", (column) => column.setNotNull())
    .alterColumn("note", (column) => column.setDefault("none"))
    .alterColumn("at", (column) => column.dropDefault())
    .execute();
  await orders.alterColumn("state", (column) => column.dropNotNull()).dropColumn("at").execute();
  await orders.renameColumn("note", "remark").execute();
  await orders.addForeignKeyConstraint("buyer_shop", ["buyer"], "shops", ["id"]).onDelete("cascade").deferrable().initiallyDeferred().execute();
  await orders.addUniqueConstraint("one_remark", ["remark"]).execute();
  await orders.addCheckConstraint("short", sql`length(remark) < 99`).execute();
  await orders.dropConstraint("has_total").ifExists().cascade().execute();
  await orders.renameConstraint("one_number", "numbers").execute();
  await db.schema.alterTable("audit.entries").addPrimaryKeyConstraint("entry_key", ["id"]).execute();
  await db.schema.alterTable("audit.entries").renameTo("lines").execute();
  await db.schema.alterTable("audit.lines").setSchema("public").execute();
  await db.schema.createIndex("by_state").on("orders").columns(["state", "total desc"]).where("state", "in", ["new", "paid"]).execute();
  await db.schema.createIndex("by_remark").unique().ifNotExists().on("orders").expression(sql`lower(remark)`).nullsNotDistinct().execute();
  await db.schema.createIndex("by_buyer").on("orders").using("hash").column("buyer").execute();
  await db.schema.dropIndex("by_buyer").ifExists().execute();
  await db.schema.dropTable("absent").ifExists().cascade().execute();
  await db.schema.dropType("absent").ifExists().execute();
  await db.schema.dropSchema("audit").cascade().execute();
};
