const { Migration } = require("@mikro-orm/migrations");

class Migration20240101000000 extends Migration {
  async up() {
    // This is queued, so the table below is there before it.
    this.addSql('alter table "author" add column "profile" jsonb not null default \'{}\';');
    await this.execute("create table ?? (id serial primary key, name text default ?)", ["author", "it's me"]);
    for (const name of ["book", "shelf"]) {
      this.addSql(`create table "${name}" ("id" serial primary key, "author_id" int references "author");`);
    }
  }
}

exports.Migration20240101000000 = Migration20240101000000;
