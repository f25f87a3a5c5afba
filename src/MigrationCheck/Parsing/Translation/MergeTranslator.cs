using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>
/// Writes each WHEN clause of a MERGE as the statement that has the same effect. WHEN NOT MATCHED THEN INSERT, for
/// example, becomes <c>INSERT ... SELECT ... FROM source WHERE NOT EXISTS (SELECT FROM target WHERE ...)</c>.
/// </summary>
internal sealed class MergeTranslator(TranslationContext context, Node merge)
{
    private const string Matched = "MERGE_WHEN_MATCHED";
    private const string NotMatchedBySource = "MERGE_WHEN_NOT_MATCHED_BY_SOURCE";

    private readonly TableName _table = DataTranslator.TargetTable(merge);
    private readonly string? _alias = DataTranslator.TargetAlias(merge);
    private readonly FromItem _source = context.Queries.Source(merge["sourceRelation"u8]);
    private readonly Expr _joinCondition = context.Expressions.Translate(merge["joinCondition"u8]);

    // A row goes to the first clause of its kind that takes it, so later clauses get what the earlier ones left.
    private readonly List<(string Kind, Expr Condition)> _earlierClauses = [];

    public static void Translate(TranslationContext context, Node merge, CommonTable[] commonTables)
    {
        context.RequireVersion(15, "MERGE");
        var translator = new MergeTranslator(context, merge);
        var actions = merge["mergeWhenClauses"u8].Map(clause => translator.TranslateClause(clause.Unwrapped));
        var writes = actions.OfType<DataOperation>().ToList();
        foreach (var action in writes)
        {
            // The clauses do not see each other's writes, so the rows from before each of them must stay in view.
            var write = action with { With = commonTables, IsInMerge = true };
            if (writes.Count == 1)
            {
                context.Add(write);
            }
            else
            {
                context.AddUncertain(write);
            }
        }
    }

    /// <summary>What a WHEN clause does; null for DO NOTHING.</summary>
    private DataOperation? TranslateClause(Node clause)
    {
        var kind = clause["matchKind"u8].Text;
        var ownCondition = context.Expressions.Optional(clause["condition"u8]);
        var where = RowsTakenBy(kind, ownCondition);
        _earlierClauses.Add((kind, ownCondition ?? Literal.True));

        FromItem[] from = kind == Matched ? [_source] : [];
        return clause["commandType"u8].Text switch
        {
            "CMD_INSERT" => TranslateInsert(clause, where),
            "CMD_UPDATE" => new Update(_table, AssignmentTranslator.Translate(context, clause["targetList"u8]))
            {
                Alias = _alias,
                From = from,
                Where = where,
            },
            "CMD_DELETE" => new Delete(_table)
            {
                Alias = _alias,
                From = from,
                Where = where,
            },
            _ => null,
        };
    }

    private Expr RowsTakenBy(string kind, Expr? ownCondition)
    {
        List<Expr> conditions = [MatchTest(kind)];
        if (ownCondition is not null)
        {
            conditions.Add(ownCondition);
        }

        foreach (var (_, earlier) in _earlierClauses.Where(clause => clause.Kind == kind))
        {
            conditions.Add(new Logic(LogicKind.Not, [new Operator("IS_TRUE", [earlier])]));
        }

        return conditions is [var only] ? only : new Logic(LogicKind.And, conditions);
    }

    private Expr MatchTest(string kind) =>
        kind switch
        {
            Matched => _joinCondition,
            NotMatchedBySource => HasNoPartnerIn(_source),
            _ => HasNoPartnerIn(new FromTable(_table, _alias is null ? null : new Alias(_alias, []))),
        };

    private Logic HasNoPartnerIn(FromItem other)
    {
        var partners = new Query { From = [other], Where = _joinCondition };
        return new Logic(LogicKind.Not, [new Subquery(SubqueryKind.Exists, partners, [])]);
    }

    private Insert TranslateInsert(Node clause, Expr where)
    {
        IReadOnlyList<string> columns = QueryTranslator.TargetNames(clause["targetList"u8]);
        IReadOnlyList<Expr> values = context.Expressions.All(clause["values"u8]);

        // A SELECT cannot say DEFAULT, but leaving the column out means the same.
        var given = columns.Zip(values).Where(pair => pair.Second is not DefaultValue).ToList();
        if (given.Count > 0 && columns.Count == values.Count)
        {
            columns = given.ConvertAll(pair => pair.First);
            values = given.ConvertAll(pair => pair.Second);
        }

        var outputs = values.Select(value => new Output(Alias: null, value));
        return new Insert(
            _table,
            columns,
            new Query
            {
                From = [_source],
                Outputs = [.. outputs],
                Where = where,
            }
        );
    }
}
