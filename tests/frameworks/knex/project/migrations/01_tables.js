exports.up = (knex) =>
  knex.schema
    .createSchema("audit")
    .createSchemaIfNotExists("spare")
    .dropSchemaIfExists("spare", true)
    .createExtensionIfNotExists("citext")
    .createTable("shops", (table) => {
      table.increments();
      table.string("name", 80).notNullable().unique().comment("The shop's name");
      table.string("code").index();
      table.enu("size", ["small", "large"]).defaultTo("small");
      table.enum("plan", ["free", "paid"], { useNative: true, enumName: "shop_plan" });
      table.boolean("open").notNull().defaultTo(true);
      table.specificType("tags", "text[]");
      table.jsonb("settings").defaultTo({ theme: "dark" });
      table.integer("visits").unsigned().defaultTo(0);
      table.comment("Shops");
    })
    .createTable("samples", function (table) {
      table.uuid("id", { primaryKey: true }).defaultTo(knex.fn.uuid());
      table.bigIncrements("position", { primaryKey: false });
      table.tinyint("a").checkPositive();
      table.smallint("b").checkNegative("b_is_negative");
      table.mediumint("c").checkBetween([[1, 5], [10, 20]]);
      table.bigInteger("d").checkNotIn([1, 2]);
      table.float("e", 8, 2);
      table.double("f");
      table.decimal("g").defaultTo(1.5);
      table.decimal("h", 12, 4);
      table.decimal("i", null);
      table.text("j", "longtext").checkIn(["x", "y"]).checkLength("<", 4).checkRegex("^[a-z]");
      table.binary("k");
      table.date("l");
      table.time("m");
      table.dateTime("n", { precision: 3 }).defaultTo(knex.fn.now(3));
      table.timestamp("o", { useTz: false });
      table.timestamp("p", true);
      table.json("q").defaultTo("[]");
      table.point("r");
      table.enu("s", null, { useNative: true, existingType: true, enumName: "shop_plan" });
      table.timestamps(true, true);
      table.timestamps({ useCamelCase: true });
      table.check("?? > ??", ["h", "g"], "h_above_g");
    })
    .then(() => createLog(knex));

const createLog = (knex) =>
  knex.schema.withSchema("audit").createTable("entry-log", (table) => {
      table.integer("shopId").references("shops.id").onDelete("CASCADE");
      table.integer("line");
      table.enu("level", ["low"], { useNative: true, enumName: "level" }).index();
      table.primary(["shopId", "line"]);
    });

exports.down = async () => {};
