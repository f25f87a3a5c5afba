const { TableColumn } = require("typeorm");

module.exports = class Changes1700000000003 {
  async up(queryRunner) {
    const change = (table, name, options) => queryRunner.changeColumn(table, name, new TableColumn({ name, ...options }));

    // The catalog says "integer", so this drops the column and adds it again, without its foreign key.
    await change("book", "editorId", { type: "int", isNullable: true });
    await change("author", "fee", { type: "numeric", precision: 10, scale: 2, isNullable: true });
    await change("author", "active", { type: "boolean", default: true, isUnique: true });

    const nick = (await queryRunner.getTable("author")).findColumnByName("nick");
    const longer = nick.clone();
    longer.default = "'anonymous'";
    await queryRunner.changeColumn("author", nick, longer);

    const state = { name: "state", type: "enum", default: "'draft'" };
    await queryRunner.changeColumn(
      "book",
      new TableColumn({ ...state, enum: ["draft", "out"] }),
      new TableColumn({ ...state, enum: ["draft", "out"], isNullable: true }),
    );
    await queryRunner.renameColumn("author", "email", "mail");
    await queryRunner.renameColumn("author", "nick", "alias");
    await queryRunner.renameColumn("author", "userRole", "role");
    await queryRunner.renameTable("author", "writer");
  }
};
