using MigrationCheck.Parsing.Native;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>
/// Parses a statement again, for the clauses that PostgreSQL checks. Only checked migrations need them, so the replay
/// of a long history does not pay for them.
/// </summary>
internal static class ClauseReader
{
    public static StatementClauses Read(SqlText statement)
    {
        var clauses = new StatementClauses();
        if (!MayDefine(statement))
        {
            return clauses;
        }

        using var parsed = PostgresParser.ParseWithoutRoutineBodies(statement.AsSpan());
        if (parsed.Tree is not null)
        {
            var wrapped = parsed.Tree.Root["stmts"u8].First["stmt"u8];
            Read(clauses, wrapped.Kind, wrapped.Unwrapped);
        }

        return clauses;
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
