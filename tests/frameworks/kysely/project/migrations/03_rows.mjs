import { sql } from "kysely";

export default {
  async up(db) {
    await db.insertInto("shops").values([{ name: "a", code: "x" }, { name: "b", code: "y", open: false }, { name: "c" }]).execute();
    await db.insertInto("shops").values({ name: "a", code: "z" })
      .onConflict((conflict) => conflict.column("name").doUpdateSet((eb) => ({ code: eb.ref("excluded.code") })))
      .execute();
    await db.insertInto("lines").columns(["shop"]).expression(db.selectFrom("shops").select("id").orderBy("id")).execute();
    await db.updateTable("shops").set({ code: "none" }).where("code", "is", null).execute();
    await db.updateTable("shops").set((eb) => ({ visits: eb("visits", "+", 2) }))
      .where(({ eb, or }) => or([eb("name", "=", "a"), eb("open", "=", false)])).execute();
    await db.deleteFrom("lines").where("shop", "in", [1, 7]).execute();
    await sql`update ${sql.table("shops")} set ${sql.id("visits")} = ${9} where name in (${sql.join(["c", "d"])})`.execute(db);
    await db.executeQuery(sql.raw("comment on table shops is 'Shops'").compile(db));
    const sales = db
      .with("paid", (query) => query.selectFrom("orders").selectAll().where("state", "=", "paid"))
      .selectFrom("shops as s")
      .leftJoin("paid", (join) => join.onRef("paid.shopId", "=", "s.id").on("paid.total", ">", 1))
      .select((eb) => [
        "s.id",
        eb.fn.count("paid.id").distinct().as("orders"),
        eb.case().when("s.open", "=", true).then(1).else(0).end().as("isOpen"),
        sql`max(total)`.as("largest"),
      ])
      .groupBy("s.id");
    await db.schema.createView("sales").orReplace().as(sales).execute();
    await db.schema.createView("stored_sales").materialized().as(sales).execute();
    await db.schema.refreshMaterializedView("stored_sales").execute();
    await db.schema.dropView("stored_sales").materialized().ifExists().execute();
    await db.schema.createTable("names").as(db.selectFrom("shops").select("name").distinct()).execute();
  },
};
