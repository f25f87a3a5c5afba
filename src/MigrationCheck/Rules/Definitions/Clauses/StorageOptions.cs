using System.Globalization;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Definitions.Clauses;

/// <summary>Judges the storage options of tables, views, columns and indexes.</summary>
internal static class StorageOptions
{
    private static readonly string[] BooleanWords = ["true", "false", "yes", "no"];

    public static IEnumerable<Objection> ObjectionsTo(OptionsClause clause, Subject subject)
    {
        // An extension such as TimescaleDB takes over a statement that has options with its prefix.
        var owner = clause.Owner ?? OwnerOf(subject.Existing);
        var mayBeTakenOver = clause.Options.Any(option => option.Prefix is not (null or "toast"));
        if (subject.Table is { IsPartitioned: true } parent && clause.Owner is null && SetsOwnOption(clause))
        {
            yield return OnPartitionedTable(parent, subject.Version);
        }

        if (owner is null || SystemCatalog.StorageOptions(owner).Count == 0)
        {
            yield break;
        }

        if (mayBeTakenOver && subject.Catalog.Extensions.HasUnlisted)
        {
            yield break;
        }

        var isAltered = clause.Owner is null;
        var seen = new HashSet<string>();
        foreach (var option in clause.Options)
        {
            // ALTER TABLE only looks at the options of a TOAST table if there is one.
            if (option.Name == "oids" || (isAltered && option.Prefix == "toast"))
            {
                continue;
            }

            var objection = seen.Add(FullName(option))
                ? ObjectionTo(option, owner, subject.Version)
                : Invalid($"The option {FullName(option)} is given twice.", "Give it once.");
            if (objection is not null)
            {
                yield return objection.Given(isAltered ? subject.Existing : null) with
                {
                    IsDoubtful = mayBeTakenOver,
                };
            }
        }
    }

    private static bool SetsOwnOption(OptionsClause clause) => clause.Options.Any(option => option.Prefix is null);

    private static Objection OnPartitionedTable(Table table, int version)
    {
        var sqlState = version >= 16 ? SqlStates.WrongObjectType : SqlStates.InvalidParameterValue;
        var message = $"Table {table.DisplayName} is partitioned, and so takes no storage options.";
        return new Objection(sqlState, message, "Set them on each partition.").Given(table);
    }

    private static string? OwnerOf(Relation? relation) =>
        relation switch
        {
            Table { IsPartitioned: false } or View { IsMaterialized: true } => "table",
            View => "view",
            TableIndex { Constraint.Kind: ConstraintKind.PrimaryKey } => "btree",
            _ => null,
        };

    private static string FullName(StorageOption option) =>
        option.Prefix is null ? option.Name : $"{option.Prefix}.{option.Name}";

    private static Objection Invalid(string message, string help) =>
        new(SqlStates.InvalidParameterValue, message, help);

    private static int FirstVersionOf(string option) =>
        option switch
        {
            "deduplicate_items" or "autovacuum_vacuum_insert_threshold" or "autovacuum_vacuum_insert_scale_factor" =>
                13,
            "security_invoker" => 15,
            "autovacuum_vacuum_max_threshold" or "vacuum_max_eager_freeze_failure_rate" => 18,
            _ => 0,
        };

    private static Objection? ObjectionTo(StorageOption option, string owner, int version)
    {
        var available = option.Prefix switch
        {
            null => SystemCatalog.StorageOptions(owner),
            "toast" when owner == "table" => SystemCatalog.StorageOptions("toast"),
            _ => [],
        };
        if (available.FirstOrDefault(entry => entry.Name == option.Name) is not { } known)
        {
            var suggestion = Phrases.Suggestion(option.Name, available.Select(entry => entry.Name));
            var holder = owner is "table" or "view" or "column" ? owner : $"{owner} index";
            return Invalid($"A {holder} has no option {FullName(option)}{suggestion}", "Correct or remove the option.");
        }

        if (version < FirstVersionOf(option.Name))
        {
            return Invalid($"The option {option.Name} needs PostgreSQL {FirstVersionOf(option.Name)}.", "Remove it.");
        }

        if (Accepts(known, option.Value))
        {
            return null;
        }

        return Invalid($"The option {FullName(option)} cannot be {option.Value}.", $"Give {ValuesOf(known)}.");
    }

    private static string ValuesOf(SystemStorageOption option) =>
        option.Kind switch
        {
            StorageOptionKind.Boolean => "true or false",
            StorageOptionKind.Enum => Phrases.List(option.Values, "or"),
            _ => string.Create(CultureInfo.InvariantCulture, $"a number from {Bound(option, 0)} to {Bound(option, 1)}"),
        };

    private static double Bound(SystemStorageOption option, int position) =>
        double.Parse(option.Values[position], CultureInfo.InvariantCulture);

    private static bool Accepts(SystemStorageOption option, string value) =>
        option.Kind switch
        {
            StorageOptionKind.Boolean => IsBoolean(value),
            StorageOptionKind.Enum when option.Name == "vacuum_index_cleanup" && IsBoolean(value) => true,
            StorageOptionKind.Enum => option.Values.Contains(value, StringComparer.OrdinalIgnoreCase),
            _ => MayBeInRange(option, value),
        };

    // A word may be cut short, as long as it stays clear which one it is.
    private static bool IsBoolean(string value) =>
        value.ToLowerInvariant() is "on" or "of" or "off" or "1" or "0"
        || (value != "" && BooleanWords.Any(word => word.StartsWith(value, StringComparison.OrdinalIgnoreCase)));

    private static bool MayBeInRange(SystemStorageOption option, string value)
    {
        // PostgreSQL reads such a number as octal or hexadecimal.
        if (value is ['0', not '.', ..])
        {
            return true;
        }

        if (!double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            return false;
        }

        var stored = option.Kind == StorageOptionKind.Integer ? Math.Round(number) : number;
        return stored >= Bound(option, 0) && stored <= Bound(option, 1);
    }
}
