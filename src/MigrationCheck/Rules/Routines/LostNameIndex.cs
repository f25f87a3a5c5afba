using System.Buffers;
using System.Text;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Routines;

/// <summary>The names that the running deploy has removed, and that nothing has taken again.</summary>
internal sealed class LostNameIndex
{
    private readonly IReadOnlyCatalog _catalog;
    private readonly Dictionary<(Table Table, string Name), RemovedName> _columns = [];
    private readonly Dictionary<(string Schema, string Name), RemovedName> _relations = [];
    private readonly HashSet<string> _names = [];
    private SearchValues<string>? _anyName;

    public LostNameIndex(Step step)
    {
        _catalog = step.Catalog;
        foreach (var removed in step.Catalog.RemovedNames)
        {
            Add(removed);
        }
    }

    public bool IsEmpty => _names.Count == 0;

    public IEnumerable<Table> TablesWithLostColumns => _columns.Keys.Select(key => key.Table);

    /// <summary>A plain search of the text, which spares parsing most bodies.</summary>
    public bool MayOccurIn(Routine routine)
    {
        if (routine.Definition.QuotedDefinition is not { } definition)
        {
            return false;
        }

        // Every routine is searched after every deploy that removes a name, so no string is made of its text.
        var buffer = ArrayPool<char>.Shared.Rent(definition.Span.Length);
        var text = buffer.AsSpan(0, Encoding.UTF8.GetChars(definition.AsSpan(), buffer));
        _anyName ??= SearchValues.Create([.. _names], StringComparison.OrdinalIgnoreCase);
        var occurs = text.ContainsAny(_anyName);
        ArrayPool<char>.Shared.Return(buffer);
        return occurs;
    }

    public RemovedName? ColumnOf(Table table, string name) => _columns.GetValueOrDefault((table, name));

    /// <summary>The relation that a name in a routine's body stands for, if there is one.</summary>
    public Relation? FindRelation(QualifiedName name, Routine routine) =>
        SchemasFor(name, routine)
            .Select(schema => _catalog.FindRelation(name with { Schema = schema }))
            .FirstOrDefault(relation => relation is not null);

    /// <summary>The removal that a name stood for. Ask only about names that stand for nothing now.</summary>
    public RemovedName? RelationOnceNamed(QualifiedName name, Routine routine) =>
        SchemasFor(name, routine)
            .Select(schema => _relations.GetValueOrDefault((schema, name.Name)))
            .FirstOrDefault(removed => removed is not null);

    private IEnumerable<string> SchemasFor(QualifiedName name, Routine routine)
    {
        if (name.Schema is not null)
        {
            return [name.Schema];
        }

        // Without a path of its own, a routine uses its caller's, which most likely holds the routine's schema.
        var callersPath = _catalog.SchemasSearchedFor(name).OfType<Schema>().Select(schema => schema.Name);
        var path = routine.Definition.SearchPath ?? [.. callersPath, Schema.Public, routine.Schema.Name];
        return path.Prepend(Schema.Temporary);
    }

    private void Add(RemovedName removed)
    {
        var presentHolder = removed.Schema.Relations.GetValueOrDefault(removed.Relation);
        if (removed.Item is not Column column)
        {
            if (presentHolder is null)
            {
                _relations[(removed.Schema.Name, removed.Name)] = removed;
                _names.Add(removed.Name);
            }

            return;
        }

        // A table that is dropped and made again has lost the columns that the new one lacks.
        var table = column.Table.IsDropped ? presentHolder as Table : column.Table;
        if (table is null || table.FindColumn(removed.Name) is not null)
        {
            return;
        }

        var mayHaveItUnlisted = table != column.Table && table.HasUnknownParts;
        if (!mayHaveItUnlisted)
        {
            // A parent is listed before its children, so one statement on the family stays one cause.
            foreach (var member in table.WithDescendants().Where(member => member.FindColumn(removed.Name) is null))
            {
                _columns.TryAdd((member, removed.Name), removed);
            }

            _names.Add(removed.Name);
        }
    }
}
