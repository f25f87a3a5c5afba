using MigrationCheck.Histories.Frameworks.Alembic;
using MigrationCheck.Histories.Frameworks.Django;
using MigrationCheck.Histories.Frameworks.EfCore;
using MigrationCheck.Histories.Frameworks.Knex;
using MigrationCheck.Histories.Frameworks.Kysely;
using MigrationCheck.Histories.Frameworks.MikroOrm;
using MigrationCheck.Histories.Frameworks.Rails;
using MigrationCheck.Histories.Frameworks.Sequelize;
using MigrationCheck.Histories.Frameworks.TypeOrm;

namespace MigrationCheck.Histories.Layouts;

/// <summary>The layouts that a search tries, and that the configuration can name.</summary>
internal static class LayoutList
{
    /// <summary>The first to recognize a folder gets it, so those with the surest signs come first.</summary>
    public static IReadOnlyList<Layout> All { get; } =
    [
        new AlembicLayout(),
        new RailsLayout(),
        new TypeOrmLayout(),
        new MikroOrmLayout(),
        new SequelizeLayout(),
        new DjangoLayout(),
        new EfCoreLayout(),
        new KyselyLayout(),
        new KnexLayout(),
        new SqitchLayout(),
        new DrizzleLayout(),
        new PrismaLayout(),
        new GraphileLayout(),
        new LiquibaseLayout(),
        new HasuraLayout(),
        new DieselLayout(),
        new FlywayLayout(),
        new GooseLayout(),
        new DbmateLayout(),
        new SqlMigrateLayout(),
        new SupabaseLayout(),
        new AtlasLayout(),
        new PopLayout(),
        new SqlxLayout(),
        new GolangMigrateLayout(),
        new DbUpLayout(),
        new NumberedLayout(),
    ];

    public static Layout? Find(string id) =>
        All.FirstOrDefault(layout => layout.Tool.Layout.Equals(id, StringComparison.OrdinalIgnoreCase));
}
