using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Procedures;

/// <summary>
/// Answers the questions that DO blocks ask of the system catalogs before they change something, such as
/// <c>IF NOT EXISTS (SELECT FROM pg_indexes WHERE indexname = 'users_idx')</c>. An answer is null when it is not sure.
/// </summary>
internal sealed class CatalogGuard(Catalog catalog, IReadOnlyDictionary<string, Variable> variables)
{
    public bool? Decide(Expr condition) =>
        condition switch
        {
            Logic logic => DecideLogic(logic),
            Subquery { Kind: SubqueryKind.Exists } exists => FindsRow(exists.Query),
            NullTest test => DecideNullTest(test),
            ColumnRef { Qualifier: null } variable => DecideVariable(variable.Name),
            Operator { Symbol: "=" } equality => DecideEquality(equality),
            _ => null,
        };

    // On nullable booleans, C#'s operators follow the same three-valued logic as SQL's.
    private bool? DecideLogic(Logic logic) =>
        logic.Kind switch
        {
            LogicKind.Not => !Decide(logic.Operands[0]),
            LogicKind.And => logic.Operands.Select(Decide).Aggregate((left, right) => left & right),
            _ => logic.Operands.Select(Decide).Aggregate((left, right) => left | right),
        };

    /// <summary>Decides <c>to_regclass('users') IS NULL</c> and its opposite.</summary>
    private bool? DecideNullTest(NullTest test)
    {
        if (test.Value is not Call { Function.Name: "to_regclass", Arguments: [var argument] })
        {
            return null;
        }

        if (KnownText(argument) is not { } name)
        {
            return null;
        }

        var exists = Exists(Identifier.Parse(name));
        return test.IsNull ? !exists : exists;
    }

    private bool? DecideVariable(string name) =>
        variables.GetValueOrDefault(name)?.Source switch
        {
            Subquery question => Decide(question),
            Literal { Kind: LiteralKind.Boolean } flag => flag == Literal.True,
            _ => null,
        };

    /// <summary>Decides <c>condition = true</c> and <c>condition = false</c>.</summary>
    private bool? DecideEquality(Operator equality)
    {
        if (equality.Operands is not [var condition, Literal { Kind: LiteralKind.Boolean } wanted])
        {
            return null;
        }

        var holds = Decide(condition);
        return wanted == Literal.False ? !holds : holds;
    }

    private bool? FindsRow(Query query)
    {
        if (query is not { From: [FromTable source], Where: { } where, DropsRows: false })
        {
            return null;
        }

        var filters = new Filters();
        foreach (var term in where.Terms(LogicKind.And))
        {
            if (
                term is Operator { Symbol: "=", Operands: [ColumnRef field, var value] }
                && KnownText(value) is { } text
            )
            {
                filters.Add(field.Name, text);
            }
            else
            {
                filters.NoteUnreadable();
            }
        }

        var found = LookUp(source.Table.Name.Name, filters);

        // A filter that was not understood can only take rows away.
        return filters.AreAllUsed ? found : OnlyIfFalse(found);
    }

    private bool? LookUp(string systemView, Filters filters)
    {
        var schema = filters.Take("table_schema") ?? filters.Take("schemaname");
        var tableName = filters.Take("table_name") ?? filters.Take("tablename") ?? filters.Take("relname");
        if (systemView == "pg_indexes")
        {
            var indexName = filters.Take("indexname");
            return indexName is null ? null : HasIndex(new QualifiedName(schema, indexName), tableName);
        }

        if (tableName is null)
        {
            return null;
        }

        var table = new QualifiedName(schema, tableName);
        return systemView switch
        {
            "columns" => HasColumn(table, filters),
            "table_constraints" => HasConstraint(table, filters),
            "tables" => Exists(table, relation => relation is Table or View { IsMaterialized: false }),
            "pg_tables" => Exists(table, relation => relation is Table { IsForeign: false }),
            "pg_class" => Exists(table),
            _ => null,
        };
    }

    private string? KnownText(Expr value)
    {
        var text = DynamicText.Render(value, variables);
        return TextValue.HasHole(text) ? null : text;
    }

    private bool? HasIndex(QualifiedName name, string? tableName)
    {
        if (tableName is null)
        {
            return Exists(name, relation => relation is TableIndex);
        }

        // The table of an index on a materialized view is not recorded.
        if (catalog.FindRelation(name) is TableIndex { Table: null })
        {
            return null;
        }

        return Exists(name, relation => relation is TableIndex index && index.Table?.Name == tableName);
    }

    /// <summary>Whether a system view that lists only some relations has one of this name.</summary>
    private bool? Exists(QualifiedName name, Func<Relation, bool> isListed)
    {
        if (catalog.FindRelation(name) is not { } relation || isListed(relation))
        {
            return Exists(name);
        }

        var mayBeInOtherSchema = name.Schema is null && catalog.Namesakes(name.Name).Any(other => other != relation);
        return catalog.IsCertain(relation) && !relation.IsAssumed && !mayBeInOtherSchema ? false : null;
    }

    private bool? Exists(QualifiedName name)
    {
        if (catalog.FindRelation(name) is { } relation)
        {
            return relation.IsDoubtful ? null : true;
        }

        // A query that names no schema also finds the relations that are off the search path.
        var mayBeInOtherSchema = name.Schema is null && catalog.Namesakes(name.Name).Any();
        return catalog.IsSurelyAbsent(name) && !mayBeInOtherSchema ? false : null;
    }

    private bool? HasColumn(QualifiedName table, Filters filters)
    {
        if (filters.Take("column_name") is not { } name)
        {
            return null;
        }

        var wantedNullability = filters.Take("is_nullable");
        if (wantedNullability is null || catalog.FindTable(table)?.FindColumn(name) is not { } column)
        {
            return HasPart(table, owner => owner.FindColumn(name));
        }

        if (!catalog.IsCertain(column) || column.NotNull is { IsDoubtful: true })
        {
            return null;
        }

        var isNullable = column.NotNull is null;
        return wantedNullability == "YES" ? isNullable : !isNullable;
    }

    private bool? HasConstraint(QualifiedName table, Filters filters)
    {
        var name = filters.Take("constraint_name");
        return name is null ? null : HasPart(table, owner => owner.FindConstraint(name));
    }

    private bool? HasPart(QualifiedName tableName, Func<Table, CatalogObject?> findPart)
    {
        if (catalog.FindTable(tableName) is not { } table)
        {
            return OnlyIfFalse(Exists(tableName));
        }

        if (findPart(table) is { } part)
        {
            return part.IsDoubtful ? null : true;
        }

        return catalog.KnowsAllParts(table) ? false : null;
    }

    /// <summary>Keeps a "no", and turns a "yes" into "not sure".</summary>
    private static bool? OnlyIfFalse(bool? answer) => answer is false ? false : null;

    /// <summary>The <c>field = 'value'</c> terms of a WHERE clause, which a lookup takes as it uses them.</summary>
    private sealed class Filters
    {
        private readonly Dictionary<string, string> _unused = [];
        private bool _hasUnreadable;

        public bool AreAllUsed => !_hasUnreadable && _unused.Count == 0;

        public void Add(string field, string value)
        {
            var isFirstForField = _unused.TryAdd(field, value);
            _hasUnreadable |= !isFirstForField;
        }

        public void NoteUnreadable() => _hasUnreadable = true;

        public string? Take(string field) => _unused.Remove(field, out var value) ? value : null;
    }
}
