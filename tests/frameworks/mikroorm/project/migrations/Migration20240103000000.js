const { Migration } = require("@mikro-orm/migrations");

exports.Migration20240103000000 = class extends Migration {
  isTransactional() {
    return false;
  }

  async up() {
    this.addSql('create index concurrently "book_title" on "book" ("title");');
    this.addSql('drop table "shelf";');
  }
};
