const { Migration } = require("@mikro-orm/migrations");

function addTitle() {
  this.addSql(this.getKnex().raw("alter table ?? add column title text default ?", ["book", "none"]).toQuery());
}

exports.Builders = class extends Migration {
  async up() {
    addTitle.call(this);
    await this.getEntityManager().execute("insert into author (name) values (?)", ["first"]);
    this.addSql("create index author_with_site on author (id) where profile ? 'site';");
  }
};
