using MigrationCheck.Parsing.Native;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>
/// Reads the clauses that PostgreSQL checks. Only checked migrations need them, so the replay of a long history does
/// not pay for them.
/// </summary>
internal static class ClauseReader
{
    /// <summary>Reads them from a statement's tree.</summary>
    public static StatementClauses Read(Node wrapped)
    {
        var clauses = new StatementClauses();
        Read(clauses, wrapped.Kind, wrapped.Unwrapped);
        return clauses;
    }

    /// <summary>Parses the statement again, for one whose tree is gone.</summary>
    public static StatementClauses Read(SqlText statement)
    {
        if (!MayDefine(statement))
        {
            return new StatementClauses();
        }

        using var parsed = PostgresParser.Parse(statement.AsSpan());
        return parsed.Tree is null ? new StatementClauses() : Read(parsed.Tree.Root["stmts"u8].First["stmt"u8]);
    }

    private static bool MayDefine(SqlText statement)
    {
        var lexer = statement.Lexer;
        var first = lexer.NextSignificant();
        return lexer.IsWord(first, "create"u8)
            || lexer.IsWord(first, "alter"u8)
            || lexer.IsWord(first, "drop"u8)
            || lexer.IsWord(first, "comment"u8)
            || lexer.IsWord(first, "refresh"u8);
    }

    private static void Read(StatementClauses clauses, string kind, Node node)
    {
        Action<StatementClauses, Node>? read = kind switch
        {
            "CreateStmt" => TableClauses.Table,
            "CreateForeignTableStmt" => TableClauses.ForeignTable,
            "CreateTableAsStmt" => TableClauses.TableAs,
            "ViewStmt" => TableClauses.View,
            "RefreshMatViewStmt" => TableClauses.Refresh,
            "AlterTableStmt" => AlterTableClauses.Read,
            "IndexStmt" => IndexClauses.Create,
            "CreateSeqStmt" => SequenceClauses.Create,
            "AlterSeqStmt" => SequenceClauses.Alter,
            "CreateFunctionStmt" => RoutineClauses.Create,
            "AlterFunctionStmt" => RoutineClauses.Alter,
            "CreateTrigStmt" => TriggerClauses.Read,
            "CreatePolicyStmt" or "AlterPolicyStmt" => PolicyClauses.Read,
            "CreateDomainStmt" => TypeClauses.Domain,
            "AlterDomainStmt" => TypeClauses.AlterDomain,
            "CreateEnumStmt" => TypeClauses.Enum,
            "AlterEnumStmt" => TypeClauses.AlterEnum,
            "CompositeTypeStmt" => TypeClauses.Composite,
            "DropStmt" => ObjectClauses.Drop,
            "CommentStmt" => ObjectClauses.Comment,
            "RenameStmt" => ObjectClauses.Rename,
            _ => null,
        };
        read?.Invoke(clauses, node);
    }
}
