using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates what is attached to a table: triggers, rules and policies.</summary>
internal static class AttachmentTranslator
{
    // This is PostgreSQL's TRIGGER_TYPE_BEFORE.
    private const int BeforeTiming = 2;

    public static CreateTrigger Trigger(TranslationContext context, Node node)
    {
        var orReplace = node["replace"u8].IsTrue;
        if (orReplace)
        {
            context.RequireVersion(14, "CREATE OR REPLACE TRIGGER");
        }

        var table = NameReader.Table(node["relation"u8]);
        var events = (Writes)node["events"u8].Integer;
        var function = NameReader.Qualified(node["funcname"u8]);
        return new CreateTrigger(table, node["trigname"u8].Text, events, function, node["columns"u8].Strings())
        {
            IsBeforeRow = node["row"u8].IsTrue && node["timing"u8].Integer == BeforeTiming,
            OrReplace = orReplace,
            Arguments = node["args"u8].Strings(),
            Deferral = ConstraintTranslator.DeferralOf(node),
            When = context.Expressions.Optional(node["whenClause"u8]),
        };
    }

    /// <summary>
    /// A rule counts as a trigger with unknown code, and DO INSTEAD as one that runs before each row.
    /// </summary>
    public static CreateTrigger Rule(Node node)
    {
        var table = NameReader.Table(node["relation"u8]);
        var events = node["event"u8].Text switch
        {
            "CMD_INSERT" => Writes.Insert,
            "CMD_UPDATE" => Writes.Update,
            "CMD_DELETE" => Writes.Delete,
            _ => Writes.None,
        };
        return new CreateTrigger(table, node["rulename"u8].Text, events, Function: null, Columns: [])
        {
            IsBeforeRow = node["instead"u8].IsTrue,
            OrReplace = true,
        };
    }

    public static SetPolicy Policy(TranslationContext context, Node node, bool isNew) =>
        new(
            NameReader.Table(node["table"u8]),
            node["policy_name"u8].Text,
            Using: context.Expressions.Optional(node["qual"u8]),
            WithCheck: context.Expressions.Optional(node["with_check"u8]),
            isNew
        )
        {
            Command = node["cmd_name"u8].Text.ToUpperInvariant(),
        };
}
