using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

/// <summary>What the rules about names that do not exist have in common.</summary>
internal static class MissingNames
{
    public static Violation Relation(Step step, QualifiedName name, ObjectKind kind, string help)
    {
        if (step.Catalog.WasDroppedOnCommit(name))
        {
            return DroppedOnCommit(step, name);
        }

        var message = $"{kind} {name} does not exist{Explanation(step.Catalog, name, kind)}";
        var violation = new Violation(Targets.Of(step.Catalog, name), message)
        {
            SqlState =
                step.Operation is DropObjects && kind == ObjectKind.Index
                    ? SqlStates.UndefinedObject
                    : SqlStates.UndefinedTable,
            TargetIsMissing = true,
            Remedy = SpellingFixes.Respell(step, name.Name, Candidates(step.Catalog, name, kind), help),
        };
        return violation.WarningUnless(step.IsMissing(name));
    }

    public static Violation Column(Step step, Table table, string name)
    {
        var names = table.Columns.Select(column => column.Name).ToList();
        var message = $"Table {table.DisplayName} has no column {name}{Phrases.Suggestion(name, names)}";
        var violation = new Violation(Targets.Of(table, name), message)
        {
            SqlState = SqlStates.UndefinedColumn,
            TargetIsMissing = true,
            Remedy = SpellingFixes.Respell(step, name, names, "Correct the name, or add the column first."),
        };
        return violation.WarningUnless(step.Catalog.KnowsAllParts(table) || step.IsMissingFromModel(table, name));
    }

    public static Violation Constraint(Step step, Table table, string name)
    {
        const string Help = "Correct the name; the schema command lists the names that PostgreSQL generated.";
        var names = table.AllConstraints.Select(constraint => constraint.Name).ToList();
        var isIndex = table.Indexes.Any(index => index.Name == name);
        var ending = isIndex ? ": that is an index." : Phrases.Suggestion(name, names);
        var target = Targets.Of(table) with { Name = name };
        var violation = new Violation(target, $"Table {table.DisplayName} has no constraint {name}{ending}")
        {
            SqlState = SqlStates.UndefinedObject,
            Remedy = SpellingFixes.Respell(step, name, names, Help),
        };
        return violation.WarningUnless(step.Catalog.KnowsAllParts(table));
    }

    /// <summary>The end of a sentence that says a relation does not exist, with its punctuation.</summary>
    public static string Explanation(IReadOnlyCatalog catalog, QualifiedName name, ObjectKind kind)
    {
        if (catalog.Namesakes(name.Name).FirstOrDefault() is { } inOtherSchema)
        {
            return $"; did you mean {inOtherSchema.FullName}?";
        }

        if (catalog.WasRemoved(name))
        {
            return ": an earlier statement drops or renames it.";
        }

        return Phrases.Suggestion(name.Name, Candidates(catalog, name, kind));
    }

    /// <summary>The error for a name that this object already has.</summary>
    public static string ClashState(CatalogObject holder) =>
        holder switch
        {
            Replay.Objects.Relation => SqlStates.DuplicateTable,
            Replay.Objects.Column => SqlStates.DuplicateColumn,
            Schema => SqlStates.DuplicateSchema,
            Routine => SqlStates.DuplicateFunction,

            // A composite type is a relation too.
            UserType { Attributes.Count: > 0 } => SqlStates.DuplicateTable,

            // A key's index is made first, and it has the same name.
            Constraint { Index: not null } => SqlStates.DuplicateTable,
            _ => SqlStates.DuplicateObject,
        };

    private static Violation DroppedOnCommit(Step step, QualifiedName name)
    {
        var cause =
            step.Database.Transaction.Mode == TransactionMode.None
                ? "each statement outside BEGIN and COMMIT commits by itself"
                : "the transaction that created it has ended";
        const string Help =
            "Leave out ON COMMIT DROP and drop the table at the end, or put the statements between BEGIN and COMMIT. "
            + "If your tool does run the file in a transaction, set transaction = true in the configuration.";
        var message = $"Temporary table {name} is already gone: it has ON COMMIT DROP, and {cause}.";
        return new Violation(Targets.Of(step.Catalog, name), message)
        {
            SqlState = SqlStates.UndefinedTable,
            TargetIsMissing = true,
            Remedy = () => new Remedy(Help),
        };
    }

    /// <summary>The names that may have been meant.</summary>
    private static List<string> Candidates(IReadOnlyCatalog catalog, QualifiedName name, ObjectKind kind)
    {
        if (kind is ObjectKind.Table or ObjectKind.View)
        {
            return [.. catalog.TableNamesBeside(name)];
        }

        var relations = catalog.RelationsBeside(name);
        var ofThatKind =
            kind == ObjectKind.Index
                ? relations.Where(relation => relation is TableIndex)
                : relations.Where(relation => relation is not TableIndex);
        return [.. ofThatKind.Select(relation => relation.Name)];
    }
}
