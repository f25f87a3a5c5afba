const { Op } = require("sequelize");

exports.up = async (queryInterface, Sequelize) => {
  await queryInterface.addIndex("Posts", ["UserId", "state"]);
  await queryInterface.addIndex("Posts", ["ParentId"], { concurrently: true, where: { kind: { [Op.ne]: null } } });
  await queryInterface.addIndex("Posts", { fields: [{ name: "title", order: "DESC", collate: "C" }], type: "UNIQUE" });
  await queryInterface.addIndex("Users", [Sequelize.fn("lower", Sequelize.col("email"))], { name: "by_mail" });
  await queryInterface.addIndex("Users", ["profile"], { using: "gin", operator: "jsonb_path_ops" });
  await queryInterface.addIndex("Users", ["createdAt"]);
  await queryInterface.removeIndex("Users", ["createdAt"]);

  const transaction = await queryInterface.sequelize.transaction();
  try {
    const add = (table, options) => queryInterface.addConstraint(table, { ...options, transaction });
    await add("Users", { type: "unique", fields: ["name", "role"] });
    await add("Users", { type: "check", fields: ["fee"], where: { [Op.or]: [{ fee: { [Op.gte]: 0 } }, { fee: null }] } });
    await add("Posts", { type: "check", name: "known", fields: ["state"], where: { state: ["draft", "out"] } });
    await add("Posts", { type: "foreign key", fields: ["UserId"], references: { table: "Users", field: "id" } });
    await queryInterface.removeConstraint("Posts", "Posts_UserId_fkey", { transaction });
    await transaction.commit();
  } catch (error) {
    await transaction.rollback();
    throw error;
  }
};
