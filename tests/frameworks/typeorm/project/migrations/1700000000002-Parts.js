const { TableCheck, TableColumn, TableExclusion, TableForeignKey, TableIndex, TableUnique } = require("typeorm");

exports.Parts = class {
  name = "Parts1700000000002";

  async up(queryRunner) {
    if (!(await queryRunner.hasColumn("book", "editorId"))) {
      await queryRunner.addColumns("book", [
        new TableColumn({ name: "editorId", type: "int", isNullable: true }),
        new TableColumn({ name: "isbn", type: "char", length: "13", isUnique: true, comment: "Without dashes" }),
        new TableColumn({ name: "state", type: "enum", enum: ["draft", "out"], default: "'draft'" }),
      ]);
    }
    if (await queryRunner.hasTable("missing")) {
      await queryRunner.dropTable("missing");
    }
    await queryRunner.createForeignKey(
      "book",
      new TableForeignKey({ columnNames: ["editorId"], referencedTableName: "author", referencedColumnNames: ["id"] }),
    );
    await queryRunner.createIndices("book", [
      new TableIndex({ columnNames: ["editorId", "authorId"], isUnique: true }),
      new TableIndex({ columnNames: ["state"], where: "state = 'out'" }),
      new TableIndex({ name: "book_tags", columnNames: ["tags"], type: "gin" }),
    ]);
    await queryRunner.createUniqueConstraint("book", new TableUnique({ name: "one_number", columnNames: ["number"] }));
    await queryRunner.createCheckConstraint("book", new TableCheck({ name: "has_title", expression: "title <> ''" }));
    await queryRunner.createExclusionConstraint("scratch", new TableExclusion({ name: "x", expression: "(a WITH =)" }));
    await queryRunner.addColumn("shop.stock", new TableColumn({ name: "c", type: "int", isPrimary: true }));
    await queryRunner.changeTableComment("book", "What is read");
  }
};
