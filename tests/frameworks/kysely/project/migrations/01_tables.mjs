import { sql } from "kysely";

const withId = (table) => table.addColumn("id", "integer", (column) => column.generatedByDefaultAsIdentity().primaryKey());

export async function up(db) {
  await db.schema.createSchema("audit").ifNotExists().execute();
  await db.schema.createType("plan").asEnum(["free", "it's paid"]).execute();
  await db.schema
    .createTable("shops")
    .$call(withId)
    .addColumn("name", "varchar(80)", (column) => column.notNull().unique())
    .addColumn("code", "text", (column) => column.unique().nullsNotDistinct())
    .addColumn("plan", sql`plan`, (column) => column.defaultTo("free"))
    .addColumn("open", "boolean", (column) => column.defaultTo(true))
    .addColumn("visits", "bigint", (column) => column.defaultTo(0).check(sql`visits >= 0`))
    .addColumn("label", "text", (column) => column.generatedAlwaysAs(sql`upper(${sql.ref("name")})`).stored())
    .execute();
  await db.schema
    .createTable("orders")
    .ifNotExists()
    .addColumn("id", "uuid", (column) => column.defaultTo(db.fn("gen_random_uuid")))
    .addColumn("shopId", "integer", (column) => column.references("shops.id").onDelete("cascade").onUpdate("restrict"))
    .addColumn("number", "integer", (column) => column.generatedAlwaysAsIdentity())
    .addColumn("total", "numeric(10, 2)")
    .addColumn("note", "text", (column) => column.modifyEnd(sql`collate "C"`))
    .addColumn("at", "timestamptz", (column) => column.defaultTo(sql`now()`))
    .addPrimaryKeyConstraint("orders_key", ["id"])
    .addUniqueConstraint("one_number", ["shopId", "number"], (key) => key.nullsNotDistinct().deferrable())
    .addCheckConstraint("has_total", sql`total > ${sql.lit(0)}`)
    .execute();
  await db.schema
    .withSchema("audit")
    .createTable("entries")
    .modifyFront(sql`unlogged`)
    .addColumn("id", "serial")
    .addColumn("shop", "integer")
    .addForeignKeyConstraint("entry_shop", ["shop"], "public.shops", ["id"], (key) => key.onDelete("set null"))
    .execute();
}
