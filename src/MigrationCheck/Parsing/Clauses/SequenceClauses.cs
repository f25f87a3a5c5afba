using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads the options of sequences and identity columns.</summary>
internal static class SequenceClauses
{
    private const string CorrectNumbers = "Correct the sequence's numbers.";

    public static void Create(StatementClauses clauses, Node node)
    {
        TableClauses.ReadName(clauses, node["sequence"u8], node["if_not_exists"u8].IsTrue);
        var options = node["options"u8];
        ReadChanges(clauses, options);

        var type = NameReader.OptionalType(OptionReader.Value(options, "as"u8).Unwrapped);
        ReadBounds(clauses, options, type?.Name.Name ?? "int8");
    }

    public static void Alter(StatementClauses clauses, Node node)
    {
        var sequence = NameReader.Relation(node["sequence"u8]);
        clauses.Relation = sequence;
        clauses.IsSkippedIfMissing = node["missing_ok"u8].IsTrue;
        clauses.Add(new RelationCommand(sequence, "ALTER SEQUENCE", RelationKinds.Sequence));
        ReadChanges(clauses, node["options"u8]);
    }

    /// <param name="type">The column's type, if the statement gives it.</param>
    public static void Identity(StatementClauses clauses, Node options, TypeName? type)
    {
        if (OptionReader.Find(options, "as"u8).Exists)
        {
            const string Message = "An identity takes its type from its column, and cannot have AS.";
            clauses.Refuse(SqlStates.SyntaxError, Message, "Remove AS and the type after it.");
        }

        ReadChanges(clauses, options);
        if (type is not null)
        {
            ReadBounds(clauses, options, type.Name.Name);
        }
    }

    /// <summary>Reads what is wrong whatever the sequence's other options are.</summary>
    public static void ReadChanges(StatementClauses clauses, Node options)
    {
        if (StatementClauses.FirstRepeated(OptionClauses.Names(options)) is { } repeated)
        {
            var message = $"The sequence option {repeated.ToUpperInvariant().Replace('_', ' ')} is given twice.";
            clauses.Refuse(SqlStates.SyntaxError, message, "Give it once.");
        }

        var type = NameReader.OptionalType(OptionReader.Value(options, "as"u8).Unwrapped);
        if (type is not null && IsSurelyNoInteger(type))
        {
            var message = $"A sequence cannot be of type {type.Name.Name}.";
            clauses.Refuse(SqlStates.InvalidParameterValue, message, "Use smallint, integer or bigint.");
        }

        if (OptionClauses.Number(options, "increment"u8) == 0)
        {
            RefuseNumbers(clauses, "A sequence's INCREMENT cannot be zero.");
        }

        if (OptionClauses.Number(options, "cache"u8) <= 0)
        {
            RefuseNumbers(clauses, "A sequence's CACHE must be above zero.");
        }

        var lowest = OptionClauses.Number(options, "minvalue"u8);
        ReadRange(clauses, options, lowest, highest: OptionClauses.Number(options, "maxvalue"u8));

        if (OptionReader.Value(options, "owned_by"u8).Items.Strings() is [not "none"])
        {
            const string Help = "Write OWNED BY table.column, or OWNED BY NONE.";
            clauses.Refuse(SqlStates.SyntaxError, "OWNED BY needs a table and a column.", Help);
        }
    }

    // Any other name may be that of a missing type, which has an error code of its own.
    private static bool IsSurelyNoInteger(TypeName type)
    {
        var isBuiltIn = type.Name.Schema == "pg_catalog" || type.Name.Name is "text" or "uuid";
        return isBuiltIn && (type.IsArray || LargestOf(type.Name.Name) is null);
    }

    private static decimal? LargestOf(string type) =>
        type switch
        {
            "int2" => short.MaxValue,
            "int4" => int.MaxValue,
            "int8" => long.MaxValue,
            _ => null,
        };

    /// <summary>Reads the bounds of a new sequence, with the defaults of those that are left out.</summary>
    private static void ReadBounds(StatementClauses clauses, Node options, string type)
    {
        if (LargestOf(type) is not { } largest)
        {
            return;
        }

        var smallest = -largest - 1;
        var descends = OptionClauses.Number(options, "increment"u8) < 0;
        var lowest = OptionClauses.Number(options, "minvalue"u8) ?? (descends ? smallest : 1);
        var highest = OptionClauses.Number(options, "maxvalue"u8) ?? (descends ? -1 : largest);
        if (lowest < long.MinValue || highest > long.MaxValue)
        {
            clauses.Refuse(SqlStates.OutOfRange, "A sequence's bounds must fit into bigint.", CorrectNumbers);
        }
        else if (lowest < smallest || highest > largest)
        {
            RefuseNumbers(clauses, "A sequence's bounds must fit into its type.");
        }

        ReadRange(clauses, options, lowest, highest);
    }

    /// <summary>A null bound is not known, and compares as false.</summary>
    private static void ReadRange(StatementClauses clauses, Node options, decimal? lowest, decimal? highest)
    {
        if (lowest >= highest)
        {
            RefuseNumbers(clauses, "A sequence's MINVALUE must be below its MAXVALUE.");
        }

        decimal?[] starts = [OptionClauses.Number(options, "start"u8), OptionClauses.Number(options, "restart"u8)];
        if (starts.Any(start => start < lowest))
        {
            const string Help = "Raise START, or lower MINVALUE, which is 1 unless it is given.";
            clauses.Refuse(SqlStates.InvalidParameterValue, "A sequence cannot start below its MINVALUE.", Help);
        }

        if (starts.Any(start => start > highest))
        {
            RefuseNumbers(clauses, "A sequence cannot start above its MAXVALUE.");
        }
    }

    private static void RefuseNumbers(StatementClauses clauses, string message) =>
        clauses.Refuse(SqlStates.InvalidParameterValue, message, CorrectNumbers);
}
