using MigrationCheck.Languages;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>
/// Something that a framework makes for itself before any migration runs, such as its bookkeeping table. It enters
/// the history only when a migration uses it.
/// </summary>
/// <param name="sign">Text in the SQL that uses it.</param>
/// <param name="madeBy">Text in the SQL of a migration that makes it itself.</param>
internal sealed class OwnObject(string sign, string[] madeBy, string definition)
{
    private bool _exists;

    public static OwnObject Table(string name, string columns) =>
        new(name, ["create table", name], $"CREATE TABLE IF NOT EXISTS {Identifier.Quote(name)} ({columns})");

    /// <summary>Call before the SQL is sent.</summary>
    public void Provide(FrontEnd migration, Place place, string sql)
    {
        if (_exists)
        {
            return;
        }

        if (madeBy.All(part => sql.Contains(part, StringComparison.OrdinalIgnoreCase)))
        {
            _exists = true;
        }
        else if (sql.Contains(sign, StringComparison.Ordinal))
        {
            migration.Output.Send(place, definition);
            _exists = migration.Code.Branches.IsCertain;
        }
    }
}
