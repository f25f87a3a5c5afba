module.exports = {
  up: (queryInterface, Sequelize) =>
    queryInterface
      .createTable("Users", {
        id: { type: Sequelize.INTEGER, primaryKey: true, autoIncrement: true, allowNull: false },
        token: { type: Sequelize.UUID, defaultValue: Sequelize.UUIDV4 },
        email: { type: Sequelize.STRING(80), unique: true, comment: "Where mail goes" },
        fullName: { type: Sequelize.STRING, field: "name", allowNull: false, defaultValue: "it's me" },
        role: { type: Sequelize.ENUM("reader", "writer"), defaultValue: "reader" },
        moods: Sequelize.ARRAY(Sequelize.ENUM(["up", "down"])),
        tags: { type: Sequelize.ARRAY(Sequelize.TEXT), defaultValue: [] },
        profile: { type: Sequelize.JSONB, defaultValue: { a: [1] } },
        fee: { type: Sequelize.DECIMAL(8, 2), defaultValue: 0 },
        active: { type: Sequelize.DataTypes.BOOLEAN, defaultValue: true },
        seenAt: { type: Sequelize.DATE, defaultValue: Sequelize.NOW },
        createdAt: { type: Sequelize.DATE(3), defaultValue: Sequelize.fn("now") },
        updatedAt: { type: "timestamp", defaultValue: Sequelize.literal("CURRENT_TIMESTAMP") },
      })
      .then(() => queryInterface.createSchema("shop"))
      .then(() => {
        const names = ["CHAR", "SMALLINT", "BIGINT", "FLOAT", "REAL", "DOUBLE", "DECIMAL", "TIME", "DATEONLY", "JSON"];
        const more = ["BLOB", "CIDR", "INET", "MACADDR", "TSVECTOR"];
        const columns = Object.fromEntries([...names, ...more].map((name) => [name.toLowerCase(), Sequelize[name]]));
        return queryInterface.createTable(
          "Kinds",
          { ...columns, during: Sequelize.RANGE(Sequelize.DATE), bytes: Sequelize.STRING.BINARY },
          { schema: "shop", comment: "One of each" },
        );
      })
      .then(() =>
        queryInterface.createTable(
          "Posts",
          {
            id: { type: Sequelize.BIGINT, primaryKey: true, autoIncrement: true, autoIncrementIdentity: true },
            UserId: { type: Sequelize.INTEGER, references: { model: "Users" }, onDelete: "cascade" },
            EditorId: Sequelize.INTEGER,
            title: Sequelize.TEXT,
            state: Sequelize.STRING,
          },
          { uniqueKeys: { one: { fields: ["UserId", "title"] } } },
        ),
      ),
};
