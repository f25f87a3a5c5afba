using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Expressions;

/// <summary>Writes a <c>Q</c> object as an SQL condition.</summary>
internal sealed class ConditionWriter(ExpressionWriter writer)
{
    private const string And = "AND";

    public static bool IsCondition(Value value) =>
        value.Resolved is OperatorValue { Symbol: "&" or "|" or "^", Operands.Count: 2 }
        || value.Resolved is OperatorValue { Symbol: "~" }
        || Construction.Of(value) is { Name: "Q" };

    public string Write(Value? value) => value is null ? writer.GiveUp() : Read(value, isNegated: false).Sql;

    private static Group Single(string test) => new(And, [test]);

    private static Group Not(Group group) => group.Parts.Count == 0 ? group : Single($"NOT ({group.Sql})");

    private static Group Join(string connector, IEnumerable<Group> groups)
    {
        var members = groups.Where(group => group.Parts.Count > 0).ToList();
        if (members is [var only])
        {
            return only;
        }

        if (connector == "XOR")
        {
            var counts = members.Select(group => $"CASE WHEN {group.Sql} THEN 1 ELSE 0 END");
            return Single($"MOD({string.Join(" + ", counts)}, 2) = 1");
        }

        return new Group(connector, [.. members.SelectMany(PartsOf)]);

        IEnumerable<string> PartsOf(Group group) =>
            group.Connector == connector || group.Parts.Count == 1 ? group.Parts : [$"({group.Sql})"];
    }

    private Group Read(Value value, bool isNegated) => writer.Nested(() => ReadByKind(value, isNegated), Single(""));

    private Group ReadByKind(Value value, bool isNegated)
    {
        switch (value.Resolved)
        {
            case OperatorValue { Symbol: "~", Operands: [var operand] }:
                return Not(Read(operand, !isNegated));
            case OperatorValue { Symbol: "&" or "|" or "^" } operation:
                var connector = operation.Symbol switch
                {
                    "&" => And,
                    "|" => "OR",
                    _ => "XOR",
                };
                return Join(connector, operation.Operands.Select(operand => Read(operand, isNegated)));
            case ListValue { Items: [{ AsString: { } path }, var right] }:
                return Test(path, right, isNegated);
            default:
                return Construction.Of(value) is { Name: "Q" } q ? OfQ(q, isNegated) : Single(writer.Operand(value));
        }
    }

    private Group OfQ(Construction q, bool isNegated)
    {
        var negates = q.IsTrue("_negated");
        var connector = q["_connector"] is Reference constant ? constant.Name : q["_connector"]?.AsString ?? And;
        if (q.Arguments.IsPartial || connector is not (And or "OR" or "XOR"))
        {
            return Single(writer.GiveUp());
        }

        var keywords = q
            .Arguments.Named.Entries.Where(entry => entry.Key is not ("_negated" or "_connector"))
            .OrderBy(entry => entry.Key, StringComparer.Ordinal)
            .Select(entry => Test(entry.Key, entry.Value, isNegated ^ negates));
        var children = q.Arguments.Positional.Select(child => Read(child, isNegated ^ negates));
        var group = Join(connector, children.Concat(keywords));
        return negates ? Not(group) : group;
    }

    private Group Test(string path, Value right, bool isNegated)
    {
        var parts = path.Split("__");
        if (writer.FindColumn(parts[0]) is not { } column)
        {
            return Single(writer.GiveUp());
        }

        var endsInLookup = parts.Length > 1 && Lookups.IsLookup(parts[^1]);
        var lookup = endsInLookup ? parts[^1] : "exact";
        var left = Transforms.Apply(writer, column, endsInLookup ? parts[1..^1] : parts[1..]);
        List<string> tests = [Lookups.Write(writer, left, lookup, right)];

        // Django makes a negated test true for NULL: ~Q(a=1) is NOT (a = 1 AND a IS NOT NULL).
        if (isNegated && lookup != "isnull" && !right.IsNull)
        {
            var nullable = new[] { column, writer.ColumnOf(right) }.Where(side => side is { Field.IsNullable: true });
            tests.AddRange(nullable.Select(side => $"{DjangoNames.Quote(side!.Name)} IS NOT NULL"));
        }

        return new Group(And, tests);
    }

    private sealed record Group(string Connector, List<string> Parts)
    {
        public string Sql => string.Join($" {Connector} ", Parts);
    }
}
