using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Answers the questions that DO blocks ask of the system catalogs before they change something.</summary>
internal sealed class CatalogGuard(Catalog catalog, IReadOnlyDictionary<string, Variable> variables)
{
    /// <summary>Null when the answer is not sure.</summary>
    public bool? Decide(Expr condition) =>
        condition switch
        {
            Logic { Kind: LogicKind.Not } => !Decide(condition.Operands[0]),
            Logic { Kind: LogicKind.And } => condition.Operands.Select(Decide).Aggregate((a, b) => a & b),
            Logic => condition.Operands.Select(Decide).Aggregate((a, b) => a | b),
            Subquery
            {
                Kind: SubqueryKind.Exists,
                Query: { From: [FromTable source], Where: { } where, DropsRows: false }
            } => Finds(source.Table.Name.Name, where),
            NullTest { Value: Call { Function.Name: "to_regclass", Arguments: [var name] } } test
                when Known(name) is { } text => Exists(Identifier.Parse(text)) ^ test.IsNull,
            ColumnRef { Qualifier: null } name => variables.GetValueOrDefault(name.Name)?.Source switch
            {
                Subquery asked => Decide(asked),
                Literal { Kind: LiteralKind.Boolean } flag => flag == Literal.True,
                _ => null,
            },
            Operator { Symbol: "=", Operands: [var flag, Literal { Kind: LiteralKind.Boolean } wanted] } => Decide(flag)
                ^ (wanted == Literal.False),
            _ => null,
        };

    private bool? Finds(string view, Expr where)
    {
        var filters = new Dictionary<string, string>();
        var isWhole = true;
        foreach (var term in where.Terms(LogicKind.And))
        {
            isWhole &=
                term is Operator { Symbol: "=", Operands: [ColumnRef field, var value] }
                && Known(value) is { } text
                && filters.TryAdd(field.Name, text);
        }

        string? Take(string field) => filters.Remove(field, out var value) ? value : null;
        var schema = Take("table_schema") ?? Take("schemaname");
        var found = (view, Take("table_name") ?? Take("tablename") ?? Take("relname")) switch
        {
            ("columns", { } table) when Take("column_name") is { } column => HasColumn(
                new QualifiedName(schema, table),
                column,
                Take("is_nullable")
            ),
            ("table_constraints", { } table) when Take("constraint_name") is { } name => HasPart(
                new QualifiedName(schema, table),
                owner => owner.FindConstraint(name)
            ),
            ("pg_indexes", _) when Take("indexname") is { } index => Exists(new QualifiedName(schema, index)),
            ("tables" or "pg_tables" or "pg_class", { } table) => Exists(new QualifiedName(schema, table)),
            _ => null,
        };

        // A filter that was not understood can only take rows away.
        return isWhole && filters.Count == 0 ? found : found & null;
    }

    private string? Known(Expr value) =>
        DynamicText.Render(value, variables) is var text && text.Contains(DynamicText.Hole, StringComparison.Ordinal)
            ? null
            : text;

    private bool? Exists(QualifiedName name) =>
        catalog.FindRelation(name) is { } relation
            ? relation.IsDoubtful
                ? null
                : true
            : catalog.IsSurelyAbsent(name) && (name.Schema is not null || !catalog.Namesakes(name.Name).Any())
                ? false
                : null;

    private bool? HasColumn(QualifiedName table, string name, string? isNullable) =>
        isNullable is not null && catalog.FindTable(table)?.FindColumn(name) is { } column
            ? catalog.IsCertain(column) && column.NotNull?.IsDoubtful != true
                ? column.NotNull is null == (isNullable == "YES")
                : null
            : HasPart(table, owner => owner.FindColumn(name));

    private bool? HasPart(QualifiedName name, Func<Table, CatalogObject?> find) =>
        catalog.FindTable(name) is { } table
            ? find(table) is { } part
                ? part.IsDoubtful
                    ? null
                    : true
                : catalog.KnowsAllParts(table)
                    ? false
                    : null
            : Exists(name) & null;
}
