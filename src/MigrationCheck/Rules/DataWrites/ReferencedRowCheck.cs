using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>
/// Judges what a DELETE, or an UPDATE of a key, does to the rows that reference it through one foreign key.
/// </summary>
internal sealed class ReferencedRowCheck(Write write, Constraint key, Reference reference)
{
    /// <summary>From this version on, RESTRICT has an error code of its own.</summary>
    private const int FirstVersionWithRestrictCode = 18;

    private IReadOnlyRowFacts Facts => write.Facts;

    private Table Child => key.Table;

    private bool IsDelete => write.Operation is Delete;

    private ReferentialAction Action => IsDelete ? reference.Options.OnDelete : reference.Options.OnUpdate;

    /// <param name="judge">Judges a write that an action runs.</param>
    public static IEnumerable<Judgement> Of(Write write, Func<Write, IEnumerable<Judgement>> judge)
    {
        var keys = write.Table.ReferencingKeys;
        if (write.Table.IsPartition)
        {
            keys = keys.Concat(write.Table.Parents[0].ReferencingKeys);
        }

        foreach (var key in keys.Where(key => key.IsEnforced && !write.Through.Contains(key)))
        {
            if (key.References is { } reference && IsAtStake(write, reference))
            {
                foreach (var judgement in new ReferencedRowCheck(write, key, reference).Judge(judge))
                {
                    yield return judgement;
                }
            }
        }
    }

    private static bool IsAtStake(Write write, Reference reference) =>
        write.Operation is Delete || (write.Operation is Update && reference.Columns.Any(write.Sets));

    private IEnumerable<Judgement> Judge(Func<Write, IEnumerable<Judgement>> judge)
    {
        if (EmptiesOwnTable() || !MayBeReferenced(EarlierRemoval()))
        {
            return [Judgement.Safe(key)];
        }

        if (Action is ReferentialAction.NoAction or ReferentialAction.Restrict)
        {
            return [StillReferenced()];
        }

        if (
            Action == ReferentialAction.SetNull
            && ChangedColumns().FirstOrDefault(column => column.RejectsNull) is { } required
        )
        {
            var cause =
                $"fails if a row of {Child.DisplayName} references a row that it changes, "
                + $"as {key.Name} then sets {required.DisplayName} to NULL, which is NOT NULL";
            return [Judgement.Risky(write, required, SqlStates.NotNullViolation, cause, Help())];
        }

        var action = new Write(write.Step, Child, ActionAsStatement()) { Through = [.. write.Through, key] };
        return judge(action).Prepend(Judgement.Safe(key));
    }

    private bool EmptiesOwnTable() =>
        Child == write.Table && write is { Operation: Delete { Where: null, From: [] }, Through: [] };

    private string Help() => $"Point those rows of {Child.DisplayName} at another row first, or delete them.";

    private Judgement StillReferenced()
    {
        var isRestricted = Action == ReferentialAction.Restrict;
        var hasOwnCode = isRestricted && write.Step.Database.PostgresVersion >= FirstVersionWithRestrictCode;
        var sqlState = hasOwnCode ? SqlStates.RestrictViolation : SqlStates.ForeignKeyViolation;
        var change = IsDelete ? "deletes" : "changes the key of";
        var cause =
            $"fails if it {change} a row of {write.Table.DisplayName} "
            + $"that {Child.DisplayName} still references through {key.Name}";
        if (write.Log.To(Child).LastOrDefault(RemovesReferences) is { } earlier)
        {
            cause += $"; the statement on line {earlier.Site.Line} is not proved to reach all such rows";
        }

        var judgement = Judgement
            .Risky(write, key, sqlState, cause, Help())
            .WithPreflight(WritePreflights.IsReferenced(write, key, reference));
        if (isRestricted)
        {
            return judgement;
        }

        var later = new LaterWrites(write, key);
        return judgement.Unless(() => IsMendedBy(later));
    }

    private bool RemovesReferences(LoggedWrite logged) =>
        logged.Write is Delete
        || (
            logged.Write is Update update
            && update.Assignments.Any(set => key.Columns.Any(column => column.Name == set.Column))
        );

    /// <summary>Whether the references are gone by the time that the key is checked.</summary>
    private bool IsMendedBy(LaterWrites later) =>
        later
            .To(Child)
            .Any(logged =>
                logged.IsSure && !ReferenceEquals(logged.Write, write.Operation) && RemovesAllAfterwards(logged.Write)
            );

    // The referenced rows are gone by then, so only a statement that does not look them up can be relied on.
    private bool RemovesAllAfterwards(DataOperation removal) =>
        ClearsReference(removal) && !MayBeReferenced(removal, isParentVisible: false);

    /// <summary>
    /// The last write to the referencing table, if it removes references and nothing has added any since.
    /// </summary>
    private DataOperation? EarlierRemoval()
    {
        if (write.Log.To(Child) is not [.., { IsSure: true } last] || !ClearsReference(last.Write))
        {
            return null;
        }

        var isParentUnchanged =
            write.Log.To(write.Table) is not [.., var ofParent] || ofParent.Position <= last.Position;
        return isParentUnchanged && !Triggers.MaySkipRows(Child, Writes.Delete) ? last.Write : null;
    }

    private bool ClearsReference(DataOperation removal) =>
        removal is Delete
        || (
            removal is Update update
            && update.Assignments.Any(set =>
                set.Value == Literal.Null && key.Columns.Any(column => column.Name == set.Column)
            )
        );

    /// <param name="removal">A statement that has removed the references which it picks.</param>
    private bool MayBeReferenced(DataOperation? removal, bool isParentVisible = true)
    {
        if (reference.Columns.Count != key.Columns.Count)
        {
            return Facts.MayHoldRows(Child);
        }

        // Once the DELETE has been replayed, its rows are no longer among the table's.
        var holders = Child.WithDescendants(only: !Child.IsPartitioned);
        IReadOnlyList<RowGroup> parents = isParentVisible ? Facts.Of(write.Table) : [new RowGroup(Facts.Unconstrained)];
        return holders.Any(holder =>
            Facts
                .Of(holder)
                .Any(children => parents.Any(parent => MayMeet(holder, children, parent, removal, isParentVisible)))
        );
    }

    /// <summary>
    /// Whether a row of one group may reference a row of the other that the statement deletes or changes.
    /// </summary>
    private bool MayMeet(
        Table holder,
        RowGroup children,
        RowGroup parents,
        DataOperation? removal,
        bool isParentVisible
    )
    {
        var child = new RowGroup(column => children.ValueIn(holder, column));
        var pairs = reference.Columns.Zip(key.Columns).ToList();
        var parent = Child == write.Table ? new RowGroup(Facts.Unconstrained) : parents;
        Term references = Constant.True;
        foreach (var (referenced, column) in pairs)
        {
            var own = write.Table.FindColumn(referenced.Name) ?? referenced;
            var isEqual = KeyTerms.Equal(child[column], parent[own], column);
            references = Terms.All([references, Terms.IsNotNull(child[column]), isEqual]);
            parent = parent.With(own, child[column]);
        }

        var row = write.Change(parent);
        var passes = row is { Clauses: { } clauses, Scope: { } scope }
            ? new Conditions(Facts, Child, child).Pass(clauses, scope)
            : Constant.True;
        var keepsKey = IsDelete ? Constant.False : KeepsKey(row.Values, parent);
        var isRemoved = removal is null ? Constant.False : IsPickedBy(removal, child, isParentVisible ? parent : null);
        var goal = Terms.All([
            references,
            row.IsWritten,
            passes,
            Terms.IsNotTrue(keepsKey),
            Terms.IsNotTrue(isRemoved),
        ]);
        return Solver.IsPossible(goal, ConstraintTerms.FactsOf(Facts, holder, children).Concat(parent.Facts));
    }

    private Term KeepsKey(RowGroup after, RowGroup before) =>
        Terms.All(reference.Columns.Select(column => KeyTerms.Equal(after[column], before[column], column)));

    /// <summary>True when a statement on the referencing table surely picks a row.</summary>
    /// <param name="parent">The row that it references, if that exists when the statement runs.</param>
    private Term IsPickedBy(DataOperation removal, RowGroup child, RowGroup? parent)
    {
        var target = new TargetRow(Facts, removal, Child, child, write.Step.Frame.Scope);
        if (parent is null)
        {
            return removal.From.Count == 0 ? target.IsPicked : Constant.False;
        }

        var conditions = new Conditions(Facts, write.Table, parent) { ChangedTable = Child };
        var clauses = new FromClauses(removal.From, removal.Where, target.Scope.Sources[1..]);
        return clauses.Items switch
        {
            [] => conditions.Pass(clauses, target.Scope),
            [var (_, source)] when source.Table == write.Table => conditions.PassWithKnownRow(
                clauses.Conditions,
                target.Scope,
                source
            ),
            _ => Constant.False,
        };
    }

    private IReadOnlyList<Column> ChangedColumns()
    {
        var named = IsDelete ? reference.Options.SetOnDelete : [];
        return named.Count == 0 ? key.Columns : [.. key.Columns.Where(column => named.Contains(column.Name))];
    }

    /// <summary>The statement that PostgreSQL runs on the referencing rows.</summary>
    private DataOperation ActionAsStatement()
    {
        var table = new TableName(new QualifiedName(Child.Schema.Name, Child.Name));
        var hasKey = key.Columns.Select(column => new NullTest(new ColumnRef(null, column.Name), IsNull: false));
        var where = new Logic(LogicKind.And, [.. hasKey]);
        if (Action == ReferentialAction.Cascade && IsDelete)
        {
            return new Delete(table) { Where = where };
        }

        Expr value = Action switch
        {
            ReferentialAction.SetNull => Literal.Null,
            ReferentialAction.SetDefault => new DefaultValue(),
            _ => OtherExpr.Unknown,
        };
        var assignments = ChangedColumns().Select(column => new Assignment(column.Name, value, Location: null));
        return new Update(table, [.. assignments]) { Where = where };
    }
}
