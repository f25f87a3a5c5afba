namespace MigrationCheck.Histories.Layouts;

/// <summary>The moments of a deploy at which a tool runs a script of the user's, named as Flyway names them.</summary>
internal enum Callback
{
    BeforeMigrate,
    BeforeEachMigrate,
    AfterVersioned,
    BeforeRepeatables,
    AfterEachMigrate,
    AfterMigrateApplied,
    AfterMigrate,
}
