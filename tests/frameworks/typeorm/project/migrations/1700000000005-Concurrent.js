const { TableIndex } = require("typeorm");

module.exports = class Concurrent1700000000005 {
  transaction = false;

  async up(queryRunner) {
    await queryRunner.createIndex("book", new TableIndex({ columnNames: ["title"], isConcurrent: true }));
    await queryRunner.startTransaction();
    await queryRunner.dropTable("scratch");
    await queryRunner.commitTransaction();
    await queryRunner.manager.query("CREATE INDEX CONCURRENTLY book_number ON book (number)");
  }
};
