using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>The names that PostgreSQL gives to what a statement leaves unnamed.</summary>
internal static class GeneratedNames
{
    /// <summary>A name such as <c>users_age_check</c> that no constraint in the schema has.</summary>
    public static string ForConstraint(Schema schema, string table, string? columns, string label) =>
        JoinedNames.FirstFree(table, columns, label, schema.ConstraintNames.ContainsKey);

    /// <summary>A name such as <c>users_id_seq</c> that no relation in the schema has.</summary>
    /// <param name="isConstraint">
    /// The relation is a constraint's index, so no constraint may have the name either.
    /// </param>
    public static string ForRelation(
        Schema schema,
        string table,
        string? columns,
        string label,
        bool isConstraint = false
    )
    {
        return JoinedNames.FirstFree(table, columns, label, IsTaken);

        bool IsTaken(string name) =>
            schema.Relations.ContainsKey(name) || (isConstraint && schema.ConstraintNames.ContainsKey(name));
    }

    /// <summary>A name such as <c>users_pkey</c>, <c>users_email_key</c> or <c>users_email_idx</c>.</summary>
    public static string ForIndex(Relation table, IReadOnlyList<string> columnNames, ConstraintKind? constraint)
    {
        var columns = constraint == ConstraintKind.PrimaryKey ? null : string.Join('_', columnNames);
        var label = constraint switch
        {
            ConstraintKind.PrimaryKey => "pkey",
            ConstraintKind.Unique => "key",
            ConstraintKind.Exclusion => "excl",
            _ => "idx",
        };
        return ForRelation(table.Schema, table.Name, columns, label, isConstraint: constraint is not null);
    }

    /// <summary>The names of an index's own columns; a repeated one gets a number.</summary>
    public static List<string> IndexColumns(IndexDefinition index)
    {
        var keyNames = index.Keys.Select(key => key.Column ?? ForOutput(key.Expression?.Tree) ?? "expr");
        var names = new List<string>();
        foreach (var wanted in keyNames.Concat(index.Include))
        {
            var name = wanted;
            for (var number = 1; names.Contains(name); number++)
            {
                name = $"{wanted}{number}";
            }

            names.Add(name);
        }

        return names;
    }

    /// <summary>The name of a query's column that has no alias.</summary>
    public static string? ForOutput(Expr? value) => StrongName(value) ?? FallbackName(value);

    /// <summary>A name that survives a cast around it: <c>id::text</c> is still called <c>id</c>.</summary>
    private static string? StrongName(Expr? value) =>
        value switch
        {
            ColumnRef column => column.Name,
            Call call => call.Function.Name,
            Cast cast => StrongName(cast.Value),
            Case choice => StrongName(choice.Else),
            Subquery { Kind: SubqueryKind.Exists } => "exists",
            Subquery { Kind: SubqueryKind.Array } => "array",
            Subquery { Kind: SubqueryKind.Scalar, Query.Outputs: [var only] } => only.Alias ?? ForOutput(only.Value),
            OtherExpr { Name: { } name } => name,
            OtherExpr { Operands: [var array, ..] } => StrongName(array),
            _ => null,
        };

    /// <summary>The name used when nothing inside has one: <c>1::text</c> is called <c>text</c>.</summary>
    private static string? FallbackName(Expr? value) =>
        value switch
        {
            Cast cast => cast.Type.Name.Name,
            Case => "case",
            _ => null,
        };
}
