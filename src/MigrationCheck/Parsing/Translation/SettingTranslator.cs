using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates SET, RESET, SET CONSTRAINTS and calls of <c>set_config</c>.</summary>
internal static class SettingTranslator
{
    public static void Set(TranslationContext context, Node set)
    {
        if (SessionTranslator.SearchPath(set) is { } path)
        {
            context.Add(path);
        }

        // SET ... FROM CURRENT keeps the value that the setting has.
        if (set["kind"u8].Is("VAR_SET_CURRENT"u8))
        {
            return;
        }

        var resetsAll = set["kind"u8].Is("VAR_RESET_ALL"u8);
        var writtenName = set["name"u8].Text.ToLowerInvariant();
        foreach (var name in ChangeSetting.FollowedNames.Where(name => resetsAll || name == writtenName))
        {
            var argument = context.Expressions.Optional(set["args"u8].First);
            context.Add(new ChangeSetting(name, ValueOf(argument), IsLocal: set["is_local"u8].IsTrue));
        }
    }

    public static SetConstraints Constraints(Node node) =>
        new(node["constraints"u8].Map(name => NameReader.Relation(name.Unwrapped)), node["deferred"u8].IsTrue);

    /// <summary>Null unless the call is <c>set_config</c> of a setting that the replay follows.</summary>
    public static ChangeSetting? SetConfig(Call call)
    {
        if (call is not { Function.Name: "set_config", Arguments: [Literal setting, var value, var isLocal] })
        {
            return null;
        }

        var name = setting.Value.ToLowerInvariant();
        return ChangeSetting.FollowedNames.Contains(name)
            ? new ChangeSetting(name, ValueOf(value), IsLocal: isLocal != Literal.False)
            : null;
    }

    private static string? ValueOf(Expr? argument) =>
        argument?.WithoutCasts switch
        {
            null or Literal { Kind: LiteralKind.Null } => null,
            Literal literal => literal.Value,
            _ => "",
        };
}
