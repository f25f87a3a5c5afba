using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Lists the names that a statement needs, takes and gives up.</summary>
internal static class NameUseTranslator
{
    /// <returns>Null when there are none.</returns>
    public static NameUses? Translate(Node wrapped)
    {
        var kind = wrapped.Kind;
        var node = wrapped.Unwrapped;
        var uses = new List<NameUse>();
        new CreatedNames(uses).Read(kind, node);
        new NeededNames(uses).Read(kind, node);
        if (ResolvesInnerNames(kind))
        {
            new InnerNames(uses).Collect(node);
        }

        var members = kind is "CreatePublicationStmt" or "AlterPublicationStmt" ? MembersOf(node) : null;
        uses.AddRange(members?.Tables.Select(table => new NameUse(NameKind.Table, table.Name)) ?? []);
        return uses.Count == 0 ? null : new NameUses(uses, members);
    }

    private static bool ResolvesInnerNames(string kind) =>
        kind
            is "CreateStmt"
                or "AlterTableStmt"
                or "IndexStmt"
                or "SelectStmt"
                or "InsertStmt"
                or "UpdateStmt"
                or "DeleteStmt"
                or "MergeStmt"
                or "CallStmt"
                or "ViewStmt"
                or "CreateTableAsStmt"
                or "CreateForeignTableStmt"
                or "CreateFunctionStmt"
                or "CreatePolicyStmt"
                or "AlterPolicyStmt"
                or "CreateTrigStmt"
                or "RuleStmt"
                or "CreateDomainStmt"
                or "AlterDomainStmt"
                or "CompositeTypeStmt";

    private static MemberChange? MembersOf(Node node)
    {
        if (!node["pubobjects"u8].Exists)
        {
            return null;
        }

        var action = node["action"u8].Text switch
        {
            "AP_DropObjects" => MemberAction.Drop,
            "AP_SetObjects" => MemberAction.Set,
            _ => MemberAction.Add,
        };

        // An entry for TABLES IN SCHEMA has no table.
        var relations = node["pubobjects"u8].Map(entry => entry.Unwrapped["pubtable"u8]["relation"u8]);
        var tables = relations.Where(relation => relation.Exists).Select(relation => NameReader.Table(relation));
        return new MemberChange(node["pubname"u8].Text, action, [.. tables]);
    }
}
