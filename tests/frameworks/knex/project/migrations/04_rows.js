const fs = require("fs");
const path = require("path");

module.exports = {
  async up(knex) {
    await knex("shops").insert([{ name: "a", tags: ["x", 'y"z'], settings: { a: 1 } }, { name: "b", open: false }]);
    await knex.insert({ id: 1, name: "c" }).into("shops").onConflict("id").merge(["name"]);
    await knex("shops").insert({ id: 1, name: "d" }).onConflict().ignore();
    await knex.batchInsert("buyers", [{ id: 1 }, { id: 2 }, { id: 3, email: "it's" }]);
    await knex("shops").whereNull("code").orWhereIn("id", [7, 8]).update({ code: knex.ref("name"), plan: undefined });
    await knex("shops").where({ name: "b", plan: null }).increment("visits", 2);
    await knex("buyers").where(function () { this.where("id", ">", 1).whereNot("id", 3); }).del();
    await knex("buyers").whereIn("id", knex("shops").select("id")).update("email", "owner");
    await knex.raw("update ?? set ?? = ? where settings \\? 'a'", ["shops", "visits", 9]);
    await knex.raw("update :table: set code = :code where id = '2'::int", { table: "shops", code: "two" });
    await knex.raw(fs.readFileSync(path.join(__dirname, "04_rows.sql"), "utf8"));
    await knex.schema.createView("open_shops", (view) => {
      view.columns(["shop", "title"]);
      view.as(knex("shops").select("id", "name").where("open", true));
      view.localCheckOption();
    });
    await knex.schema.alterView("open_shops", (view) => view.column("title").rename("label"));
    await knex.schema.createMaterializedView("sales", (view) =>
      view.as(knex("orders as o").join("shops as s", "s.id", "o.seller_id").select("s.id").count("* as n").groupBy("s.id")));
    await knex.schema.refreshMaterializedView("sales").renameView("open_shops", "trading").dropViewIfExists("absent");
  },
  async down() {},
};
