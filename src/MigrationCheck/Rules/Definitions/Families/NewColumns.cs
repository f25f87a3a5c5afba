using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>A column that a table is about to get.</summary>
internal sealed record NewColumn(string Name, SqlType? Type, bool IsGenerated);

/// <summary>The columns that CREATE TABLE gives its table, wherever they come from.</summary>
internal sealed class NewColumns
{
    private readonly IReadOnlyCatalog _catalog;
    private readonly List<NewColumn> _all = [];

    public NewColumns(IReadOnlyCatalog catalog, CreateTable create)
    {
        _catalog = catalog;
        foreach (var parent in create.Parents)
        {
            AddColumnsOf(parent, keepsGenerated: true);
        }

        foreach (var like in create.Elements.OfType<LikeClause>())
        {
            AddColumnsOf(like.Source, like.Generated);
        }

        if (create.OfType is { } typeName)
        {
            var type = catalog.FindType(typeName);
            AreAllKnown &= type is not null && catalog.IsCertain(type);
            AddDeclared(type?.Attributes ?? []);
        }

        // A column without a type only adds options to one of those above.
        AddDeclared(create.Elements.OfType<ColumnDefinition>());
    }

    public IReadOnlyList<NewColumn> All => _all;

    public bool AreAllKnown { get; private set; } = true;

    public NewColumn? Find(string name) => _all.Find(column => column.Name == name);

    public bool Lacks(string name) => AreAllKnown && Find(name) is null;

    private void AddDeclared(IEnumerable<ColumnDefinition> definitions)
    {
        foreach (var definition in definitions)
        {
            if (definition.Type is { } type)
            {
                _all.Add(new NewColumn(definition.Name, _catalog.Resolve(type), definition.Generated is not null));
            }
        }
    }

    private void AddColumnsOf(QualifiedName source, bool keepsGenerated)
    {
        if (_catalog.FindTable(source) is not { } table || !_catalog.KnowsAllParts(table))
        {
            AreAllKnown = false;
            return;
        }

        foreach (var column in table.Columns)
        {
            var type = table.IsFromQuery ? null : column.Type;
            _all.Add(new NewColumn(column.Name, type, keepsGenerated && column.Generated is not null));
        }
    }
}
