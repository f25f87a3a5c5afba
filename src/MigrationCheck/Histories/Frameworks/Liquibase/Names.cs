using System.Text;
using MigrationCheck.Histories.Layouts.Liquibase;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>Quotes names as Liquibase does under a changeset's <c>objectQuotingStrategy</c>.</summary>
internal sealed class Names(string? strategy)
{
    private const int MaxNameBytes = 63;
    private const string PrimaryKeySuffix = "_pkey";

    // These are the words that PostgreSQL reserves, also those that may name a function or type.
    private static readonly HashSet<string> ReservedWords = new(
        """
        all analyse analyze and any array as asc asymmetric authorization binary both case cast check collate collation
        column concurrently constraint create cross current_catalog current_date current_role current_schema
        current_time current_timestamp current_user default deferrable desc distinct do else end except false fetch for
        foreign freeze from full grant group having ilike in initially inner intersect into is isnull join lateral
        leading left like limit localtime localtimestamp natural not notnull null offset on only or order outer overlaps
        placing primary references returning right select session_user similar some symmetric table tablesample then to
        trailing true union unique user using variadic verbose when where window with
        """.Split([' ', '\n']),
        StringComparer.OrdinalIgnoreCase
    );

    public bool QuotesAll => strategy == "QUOTE_ALL_OBJECTS";

    /// <summary>A changeset without a strategy of its own has that of its changelog.</summary>
    public static Names Of(ChangelogNode changeSet, Changelog changelog) =>
        new(changeSet["objectQuotingStrategy"] ?? changelog.Root["objectQuotingStrategy"]);

    /// <summary>By default, <c>Users</c> is quoted, while <c>USERS</c> is not and so becomes <c>users</c>.</summary>
    public string Quote(string name)
    {
        name = name.Trim();
        return NeedsQuotes(name) ? Identifier.QuoteAlways(name) : name;
    }

    public string Qualify(string? schema, string name) =>
        string.IsNullOrWhiteSpace(schema) ? Quote(name) : $"{Quote(schema)}.{Quote(name)}";

    /// <summary>The name as PostgreSQL's catalog has it.</summary>
    public string Stored(string name) => NeedsQuotes(name.Trim()) ? name.Trim() : name.Trim().ToLowerInvariant();

    /// <param name="names">Separated by commas, as in <c>tenant_id, id</c>.</param>
    public string QuoteList(string names) =>
        string.Join(", ", names.Split(',', StringSplitOptions.TrimEntries).Select(WithoutAscending).Select(Quote));

    /// <summary>The name that <c>createTable</c> gives to a primary key that has none.</summary>
    public static string PrimaryKeyOf(string table)
    {
        var room = MaxNameBytes - PrimaryKeySuffix.Length;
        var bytes = Encoding.UTF8.GetBytes(table);
        if (bytes.Length <= room)
        {
            return table + PrimaryKeySuffix;
        }

        // Liquibase takes off one character more, in case the cut went through it.
        return Encoding.UTF8.GetString(bytes, 0, room)[..^1] + PrimaryKeySuffix;
    }

    private static string WithoutAscending(string name) =>
        name.EndsWith(" ASC", StringComparison.OrdinalIgnoreCase) ? name[..^" ASC".Length] : name;

    private bool NeedsQuotes(string name)
    {
        var keepsMixedCase = strategy != "QUOTE_ONLY_RESERVED_WORDS";
        var hasMixedCase = name.Any(char.IsUpper) && name.Any(char.IsLower);
        var isPlainWord = name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');
        var startsWithDigit = name.Length > 0 && char.IsAsciiDigit(name[0]);
        return QuotesAll
            || (keepsMixedCase && hasMixedCase)
            || !isPlainWord
            || startsWithDigit
            || ReservedWords.Contains(name);
    }
}
