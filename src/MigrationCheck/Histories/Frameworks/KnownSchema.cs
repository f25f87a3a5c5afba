using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>
/// Answers what a framework asks the database, from the SQL that its history has sent so far. Make one for a history
/// and give it to each <see cref="SqlOutput.Schema"/>. Nothing is parsed before the first question. A null answer
/// means that it is not known, and a name without a schema is taken to be in <c>public</c>.
/// </summary>
internal sealed class KnownSchema
{
    private readonly Queue<Action> _pending = new();
    private readonly KnownObjects _objects = new();

    /// <summary>The names of the domains, composite types and ranges.</summary>
    private readonly HashSet<string> _typesOtherThanEnums = [];

    private KnownObjects Objects
    {
        get
        {
            while (_pending.TryDequeue(out var change))
            {
                change();
            }

            return _objects;
        }
    }

    public IEnumerable<KnownTable> Tables => Objects.Tables.Values;

    /// <summary>False when there may be objects that are not listed.</summary>
    public bool IsComplete => Objects.IsComplete;

    /// <summary>The history starts from a schema that its migrations did not make.</summary>
    public bool HasBaseline { get; private set; }

    /// <param name="isCertain">False for SQL in a branch that may not run.</param>
    public void NoteSent(string sql, bool isCertain = true) =>
        _pending.Enqueue(() => Apply(ScriptParser.Parse(SqlText.Of(sql)), isCertain));

    /// <summary>Takes the script that the history starts from. It is only loaded for the first question.</summary>
    public void NoteBaseline(Func<MigrationScript> load)
    {
        HasBaseline = true;
        _pending.Enqueue(() =>
        {
            var script = load();
            Apply(ScriptParser.Parse(new SqlText(script.Sql, new(0, script.Sql.Length))), isCertain: true);
            foreach (var step in script.OpaqueSteps)
            {
                _objects.Doubt(step.Reach);
            }
        });
    }

    /// <summary>Takes a step that cannot be read. A history that starts midway begins with one.</summary>
    public void NoteUnknown(Reach reach) => _pending.Enqueue(() => _objects.Doubt(reach));

    /// <summary>What was last known of a table. Null when it was dropped, or nothing has named it.</summary>
    public KnownTable? Table(QualifiedName name) => Objects.Find(name);

    public bool? HasTable(QualifiedName name)
    {
        if (Table(name) is { } table)
        {
            return table.IsSure ? true : null;
        }

        // The search path is not followed, so the name may mean a table in another schema.
        var hasNamesake = Tables.Any(other => other.Name.Name == name.Name);
        return Objects.IsComplete && !hasNamesake ? false : null;
    }

    public bool? HasColumn(QualifiedName table, string column) =>
        HasAny(table, known => known.Columns.Where(part => part.Name == column));

    public bool? HasIndex(QualifiedName table, string index) =>
        HasAny(table, known => known.Indexes.Where(part => part.Name == index));

    public bool? HasConstraint(QualifiedName table, string constraint) =>
        HasAny(table, known => known.Constraints.Where(part => part.Name == constraint));

    /// <summary>Whether the table has one of the parts that the function picks.</summary>
    public bool? HasAny(QualifiedName table, Func<KnownTable, IEnumerable<KnownPart>> matches) =>
        Table(table) is { } known ? known.HasAny(matches(known)) : HasTable(table);

    /// <summary>For a view, an enum, a schema or an extension.</summary>
    public bool? Has(ObjectKind kind, string name)
    {
        if (Objects.Others.TryGetValue((kind, name), out var isSure))
        {
            return isSure ? true : null;
        }

        // Schemas and extensions are often made outside migrations.
        var isMadeByMigrations = kind is ObjectKind.View or ObjectKind.Type;
        return Objects.IsComplete && isMadeByMigrations ? false : null;
    }

    /// <summary>Whether a type of this name surely exists, and is an enum.</summary>
    public bool IsEnum(string type) => Has(ObjectKind.Type, type) == true && !_typesOtherThanEnums.Contains(type);

    private void Apply(IEnumerable<Statement> parsed, bool isCertain)
    {
        List<Statement> statements = [.. parsed];
        _objects.Apply(statements, isCertain);
        var types = statements.SelectMany(statement => statement.Operations).OfType<CreateType>();
        _typesOtherThanEnums.UnionWith(types.Where(type => type is not CreateEnum).Select(type => type.Name.Name));
    }
}
