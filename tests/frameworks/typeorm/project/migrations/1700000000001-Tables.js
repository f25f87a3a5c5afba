const { Table, View } = require("typeorm");

const id = { name: "id", type: "int", isPrimary: true, isGenerated: true, generationStrategy: "increment" };

module.exports = class Tables1700000000001 {
  async up(queryRunner) {
    await queryRunner.query(`CREATE EXTENSION IF NOT EXISTS "uuid-ossp"`);
    await queryRunner.createSchema("shop", true);
    await queryRunner.createTable(
      new Table({
        name: "author",
        comment: "Who writes",
        columns: [
          id,
          { name: "email", type: "varchar", length: "80", isUnique: true, comment: "It's unique" },
          { name: "nick", type: "varchar", isNullable: true },
          { name: "bio", type: "text", isNullable: true, collation: "C" },
          { name: "userRole", type: "enum", enum: ["reader", "writer"], default: "'reader'" },
          { name: "moods", type: "enum", enum: ["up", "down"], enumName: "mood", isArray: true, isNullable: true },
          { name: "fee", type: "numeric", precision: 8, scale: 2, default: 0 },
          { name: "seen", type: "timestamp with time zone", precision: 3, default: "now()" },
          { name: "active", type: "boolean", default: false },
        ],
        indices: [{ columnNames: ["nick"] }, { name: "author_seen", columnNames: ["seen"], where: "active" }],
        checks: [{ expression: "fee >= 0" }],
      }),
      true,
    );
    await queryRunner.createTable(
      new Table({
        name: "book",
        columns: [
          { name: "id", type: "uuid", isPrimary: true, isGenerated: true, generationStrategy: "uuid" },
          { name: "number", type: "bigint", isGenerated: true, generationStrategy: "identity" },
          { name: "authorId", type: "int" },
          { name: "title", type: "text" },
          { name: "tags", type: "text", isArray: true, default: "'{}'" },
          { name: "onSale", type: "tsrange", isNullable: true },
        ],
        uniques: [{ columnNames: ["title", "authorId"], deferrable: "INITIALLY DEFERRED" }],
        exclusions: [{ expression: `USING gist ("onSale" WITH &&)` }],
        foreignKeys: [
          { columnNames: ["authorId"], referencedTableName: "author", referencedColumnNames: ["id"], onDelete: "CASCADE" },
        ],
      }),
    );
    for (const name of ["shop.stock", "scratch"]) {
      const columns = ["a", "b"].map((column) => ({ name: column, type: "int", isPrimary: true }));
      await queryRunner.createTable(new Table({ name, columns }));
    }
    await queryRunner.createView(new View({ name: "titles", expression: "SELECT title FROM book" }));
    await queryRunner.query("INSERT INTO author (email, fee, moods) VALUES ($1, $2, $3)", ["a@b.c", 2, ["up"]]);
  }
};
