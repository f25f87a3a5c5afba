const { DataTypes, Deferrable } = require("sequelize");

module.exports = {
  async up(queryInterface) {
    await queryInterface.sequelize.transaction(async (transaction) => {
      const columns = await queryInterface.describeTable("Posts", { transaction });
      if (!columns.kind) {
        const kind = { type: DataTypes.ENUM, values: ["long", "short"], comment: "How long" };
        await queryInterface.addColumn("Posts", "kind", kind, { transaction });
      }
      const references = { model: "Posts", key: "id", deferrable: Deferrable.INITIALLY_DEFERRED };
      await queryInterface.addColumn("Posts", "ParentId", { type: DataTypes.BIGINT, references }, { transaction });
    });
    await queryInterface.addColumn({ tableName: "Kinds", schema: "shop" }, "id", {
      type: DataTypes.INTEGER,
      autoIncrement: true,
      primaryKey: true,
    });
    await queryInterface.changeColumn("Users", "name", DataTypes.TEXT);
    await queryInterface.changeColumn("Users", "token", { type: DataTypes.UUID, allowNull: false, unique: true });
    await queryInterface.changeColumn("Users", "fee", { type: DataTypes.DECIMAL(10, 2), defaultValue: 1 });
    await queryInterface.changeColumn("Posts", "state", { type: DataTypes.ENUM("draft", "out") });
    await queryInterface.changeColumn("Posts", "EditorId", { type: DataTypes.BIGINT, references: { model: "Users" } });
    await queryInterface.renameColumn("Users", "seenAt", "lastSeenAt");
    await queryInterface.removeColumn("Users", "moods");
  },
};
