module.exports = class Removals1700000000004 {
  async up(queryRunner) {
    const book = await queryRunner.getTable("book");
    const key = book.foreignKeys.find((each) => each.columnNames.indexOf("authorId") !== -1);
    await queryRunner.dropForeignKey(book, key);
    await queryRunner.dropIndex("book", "book_tags");
    await queryRunner.dropUniqueConstraint("book", "one_number");
    await queryRunner.dropCheckConstraint("book", "has_title");
    await queryRunner.dropExclusionConstraint("scratch", "x");
    await queryRunner.dropColumns("book", ["state", "isbn"]);
    await queryRunner.dropColumn("shop.stock", "b");
    await queryRunner.dropPrimaryKey("scratch");
    await queryRunner.createPrimaryKey("scratch", ["b"]);
    await queryRunner.clearTable("scratch");
    await queryRunner.dropTable("missing", true);
  }
};
