using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Definitions.Clauses;

/// <summary>Judges whether a command fits the kind of object that it names.</summary>
internal static class ObjectKinds
{
    public static IEnumerable<Objection> ObjectionsTo(RelationCommand command, IReadOnlyCatalog catalog)
    {
        if (catalog.FindRelation(command.Relation) is not { } relation || command.Allowed.HasFlag(KindOf(relation)))
        {
            return [];
        }

        var allowed = Enum.GetValues<RelationKinds>()
            .Where(kind => int.IsPow2((int)kind) && command.Allowed.HasFlag(kind))
            .Select(NounFor);
        var message =
            $"{command.Command} does not work on {relation.DisplayName}, which is {NounFor(KindOf(relation))}.";
        return [WrongKind(message, $"It works only on {Phrases.List(allowed, "or")}.", relation)];
    }

    public static IEnumerable<Objection> ObjectionsTo(TypeCommand command, IReadOnlyCatalog catalog)
    {
        var type = catalog.FindType(command.Type);
        var fits = command.NeedsDomain ? type is Domain : type is EnumType;
        if (type is null or ExtensionType || fits)
        {
            return [];
        }

        var needed = command.NeedsDomain ? "a domain" : "an enum";
        var message = $"{command.Command} does not work on {type.Description}, which is not {needed}.";
        return [WrongKind(message, "Correct the name, or use the command for that kind of type.", type)];
    }

    public static IEnumerable<Objection> ObjectionsTo(RoutineCommand command, IReadOnlyCatalog catalog)
    {
        if (
            catalog.Find(command.Routine) is not Routine routine
            || routine.Definition.IsProcedure == command.NeedsProcedure
        )
        {
            return [];
        }

        var actual = routine.Definition.IsProcedure ? "procedure" : "function";
        var message = $"{command.Command} does not work on {routine.DisplayName}, which is a {actual}.";
        return [WrongKind(message, $"Write {actual.ToUpperInvariant()} or ROUTINE.", routine)];
    }

    private static Objection WrongKind(string message, string help, CatalogObject item) =>
        new Objection(SqlStates.WrongObjectType, message, help).Given(item);

    private static RelationKinds KindOf(Relation relation) =>
        relation switch
        {
            Table { IsForeign: true } => RelationKinds.ForeignTable,
            View { IsMaterialized: true } => RelationKinds.MaterializedView,
            View => RelationKinds.View,
            TableIndex => RelationKinds.Index,
            Sequence => RelationKinds.Sequence,
            _ => RelationKinds.Table,
        };

    private static string NounFor(RelationKinds kind) =>
        kind switch
        {
            RelationKinds.ForeignTable => "a foreign table",
            RelationKinds.MaterializedView => "a materialized view",
            RelationKinds.View => "a view",
            RelationKinds.Index => "an index",
            RelationKinds.Sequence => "a sequence",
            _ => "a table",
        };
}
