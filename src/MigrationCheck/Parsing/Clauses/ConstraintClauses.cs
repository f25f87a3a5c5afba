using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads the constraints of tables and columns.</summary>
internal static class ConstraintClauses
{
    public static bool IsKey(string kind) =>
        kind is "CONSTR_PRIMARY" or "CONSTR_UNIQUE" or "CONSTR_EXCLUSION" or "CONSTR_FOREIGN";

    /// <param name="column">The column that it is written on, if any.</param>
    public static void Read(StatementClauses clauses, Node constraint, string? column)
    {
        switch (constraint["contype"u8].Text)
        {
            case "CONSTR_CHECK":
                clauses.AddExpression(constraint["raw_expr"u8], Place.Check);
                break;
            case "CONSTR_PRIMARY" or "CONSTR_UNIQUE":
                ReadKey(clauses, constraint, column is null ? constraint["keys"u8].Strings() : [column]);
                break;
            case "CONSTR_EXCLUSION":
                IndexClauses.Exclusion(clauses, constraint);
                break;
            case "CONSTR_FOREIGN":
                ReadForeignKey(clauses, constraint);
                break;
        }
    }

    private static void ReadKey(StatementClauses clauses, Node constraint, string[] columns)
    {
        if (StatementClauses.FirstRepeated(columns) is { } repeated)
        {
            clauses.Refuse(SqlStates.DuplicateColumn, $"A key lists column {repeated} twice.", "List it once.");
        }

        // WITHOUT OVERLAPS makes a GiST index, with rules of its own.
        if (constraint["without_overlaps"u8].IsTrue)
        {
            if (columns.Length == 1)
            {
                const string Message = "A key with WITHOUT OVERLAPS needs at least two columns.";
                clauses.Refuse(SqlStates.SyntaxError, Message, "Add a column, or use an exclusion constraint.");
            }

            return;
        }

        var keys = columns.Select(name => new IndexElement(
            new ColumnRef(Qualifier: null, name),
            OperatorClass: null,
            IsSorted: false,
            HasCollation: false
        ));
        clauses.Add(new IndexClause("btree", [.. keys]) { IsUnique = true });
        OptionClauses.Read(clauses, "btree", constraint["options"u8]);
    }

    private static void ReadForeignKey(StatementClauses clauses, Node constraint)
    {
        var target = NameReader.Relation(constraint["pktable"u8]);
        clauses.Add(new RelationCommand(target, "REFERENCES", RelationKinds.Table));

        if (StatementClauses.FirstRepeated(constraint["pk_attrs"u8].Strings()) is { } repeated)
        {
            var message = $"A foreign key references column {repeated} twice.";
            clauses.Refuse(SqlStates.InvalidForeignKey, message, "List it once.");
        }

        if (
            constraint["fk_with_period"u8].IsTrue != constraint["pk_with_period"u8].IsTrue
            && constraint["pk_attrs"u8].Exists
        )
        {
            const string Message = "A foreign key has PERIOD on only one of its sides.";
            clauses.Refuse(SqlStates.InvalidForeignKey, Message, "Write PERIOD on both sides.");
        }
    }
}
