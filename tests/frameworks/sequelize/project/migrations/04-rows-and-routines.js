module.exports = {
  async up(queryInterface, { literal, INTEGER }) {
    const { sequelize } = queryInterface;
    await queryInterface.bulkInsert("Users", [{ token: literal("gen_random_uuid()"), email: "a@b.c" }]);
    await queryInterface.bulkUpdate("Users", { name: "nobody" }, { name: null });
    await queryInterface.bulkDelete("Posts", { title: "spam" });
    await sequelize.query('ALTER TABLE "Posts" ADD note text DEFAULT :note::text', { replacements: { note: "a:b" } });
    await sequelize.query('ALTER TABLE "Posts" ADD CHECK (note IN (?))', { replacements: [["a:b", "c"]] });
    await sequelize.query('UPDATE "Users" SET fee = $fee', { bind: { fee: 3 } });

    await queryInterface.createFunction("touch", [], "trigger", "plpgsql", "RETURN NEW;");
    await queryInterface.createTrigger("Users", "touched", "before", { a: "update" }, "touch", [], ["FOR EACH ROW"]);
    await queryInterface.renameTrigger("Users", "touched", "on_update");
    await queryInterface.renameFunction("touch", [], "keep");

    await queryInterface.createTable("Scratch", { a: INTEGER });
    await queryInterface.renameTable("Scratch", "Gone");
    await queryInterface.dropTable("Gone");
  },
};
