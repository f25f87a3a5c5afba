using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Values.Bounds;

namespace MigrationCheck.Rules.Values.Walking;

/// <summary>Relates the terms that names stand for to what is known of their values.</summary>
internal sealed class StoredValues(IReadOnlyRowFacts rows, IReadOnlyDeploy deploy)
{
    /// <summary>How many earlier writes of a column are followed.</summary>
    private const int MaxDepth = 10;

    private readonly Dictionary<Term, Value> _computed = [];
    private readonly HashSet<Table> _read = [];

    /// <summary>How often a table has been read.</summary>
    public int Reads { get; private set; }

    /// <summary>A field that holds a computed value, such as an output of a subquery or a parameter.</summary>
    public Field FieldFor(string name, Value value)
    {
        var term = new Unknown(ownNull: true) { Type = value.Type };
        _computed[term] = value with { Origin = null };
        return new Field(name, value.Type, LazyTerm.Of(value.IsNull ? Constant.Null : term));
    }

    /// <summary>One arbitrary row of a table or its children, and what is true in it.</summary>
    public (Source Source, List<Term> Facts) RowOf(Table table, string name, bool only)
    {
        Reads++;
        var groups = GroupsOf(table, only);

        // One choice for each group but the first decides which group the row belongs to.
        var choices = groups.ConvertAll(_ => Terms.Maybe());
        var facts = groups.SelectMany(
            (member, place) => FactsOf(member.Holder, member.Group).Select(fact => InGroup(place, fact))
        );
        var source = Source.Of(table, name, FieldOf) with { IsEmpty = groups.Count == 0 };
        return (source, [.. facts]);

        Field FieldOf(Column column) =>
            new(column.Name, column.Type, new LazyTerm(() => ValueOf(column))) { Column = column };

        Term ValueOf(Column column)
        {
            Term value = Constant.Null;
            foreach (var (place, (holder, group)) in groups.Index())
            {
                value =
                    place == 0
                        ? group.ValueIn(holder, column)
                        : Terms.If(choices[place], group.ValueIn(holder, column), value);
            }

            return value;
        }

        Term InGroup(int place, Term fact)
        {
            var isInLaterGroup = Terms.Any(choices.Skip(place + 1));
            var isInGroup = Terms.And(place == 0 ? Constant.True : choices[place], Terms.Not(isInLaterGroup));
            return Terms.Or(Terms.Not(isInGroup), fact);
        }
    }

    public Value Of(Field field, Reach reach)
    {
        var term = field.Value.Value;
        if (field.Column is not { } column)
        {
            var computed = Of(term, field.Type, reach, depth: 0);
            return computed with { Type = field.Type?.Base ?? computed.Type };
        }

        var checks = DomainChecks.Of(column.Type).ToList();
        if (checks.Count > 0)
        {
            reach = reach.Knowing([DomainChecks.Accept(rows, checks, column, new RowGroup(_ => term))]);
        }

        var value = Of(term, column.Type, reach, depth: 0).And(Value.Of(column.Type));
        return value with { Origin = column, IsLiteral = false };
    }

    private List<(Table Holder, RowGroup Group)> GroupsOf(Table table, bool only)
    {
        if (!table.IsForeign && !rows.MayHoldRows(table, only))
        {
            return [];
        }

        // In a self-join the two rows differ, so a test of one must say nothing of the other.
        if (!_read.Add(table) || table.IsForeign)
        {
            return [(table, new RowGroup(rows.Unconstrained))];
        }

        return [.. table.WithDescendants(only).SelectMany(holder => rows.Of(holder).Select(group => (holder, group)))];
    }

    private IEnumerable<Term> FactsOf(Table holder, RowGroup group)
    {
        var checks = holder.Constraints.Where(constraint => constraint is { Check: not null, Holds: true });
        return group.Facts.Concat(checks.Select(check => rows.Accepts(check, group)));
    }

    /// <param name="type">The type in which the value is stored, if it is stored.</param>
    private Value Of(Term term, SqlType? type, Reach reach, int depth)
    {
        var value = term switch
        {
            _ when _computed.TryGetValue(term, out var computed) => computed,
            Constant constant => StoredAs(Value.Of(constant.Value), type),
            Choice choice when depth < MaxDepth => OfChoice(choice, type, reach, depth + 1),
            Unknown unknown => StoredAs(OfUnknown(unknown, reach, depth + 1), type),
            _ => Value.Of(type),
        };
        return term is Constant ? value : new Guards(rows, reach, term).Narrow(value);
    }

    private Value OfChoice(Choice choice, SqlType? type, Reach reach, int depth)
    {
        (Term Term, Reach Reach)[] sides =
        [
            (choice.Then, reach.Where(choice.Condition)),
            (choice.Otherwise, reach.Unless(choice.Condition)),
        ];
        var taken = sides.Where(side => side.Reach.Allows(Terms.IsNotNull(side.Term)));
        var value = Value.AnyOf(taken.Select(side => Of(side.Term, type, side.Reach, depth)));
        return value with { Type = type?.Base ?? value.Type };
    }

    private Value OfUnknown(Unknown unknown, Reach reach, int depth)
    {
        var ofType = WithinReferencedTypes(unknown);
        if (unknown.Call is not { Template: null } call || depth >= MaxDepth)
        {
            return ofType;
        }

        Value[] arguments = [.. call.Arguments.Select(argument => Of(argument, type: null, reach, depth + 2))];
        if (call.Name.StartsWith("::", StringComparison.Ordinal) && unknown.Type is { } target)
        {
            return Converted.To(arguments[0], target);
        }

        return Results.Of(call.Name, arguments) ?? ofType;
    }

    /// <summary>A <c>bigint</c> that references an <c>integer</c> holds no larger number than that does.</summary>
    private Value WithinReferencedTypes(Unknown unknown)
    {
        var value = Value.Of(unknown.Type);
        foreach (var (holder, _) in unknown.OccursIn)
        {
            // A change of type may have cut the holder's values, after the key was dropped.
            var isAsDeployed = rows.Catalog.IsCertain(holder) && !deploy.Retyped.Contains(holder);
            if (isAsDeployed && EqualMeansSame(unknown.Type, holder))
            {
                value = value.And(Value.Of(holder.Type));
            }
        }

        return value;
    }

    /// <summary>Texts of different lengths can be equal as <c>char(n)</c>, or under a collation.</summary>
    private static bool EqualMeansSame(SqlType? type, Column holder) =>
        (type, holder.Type) switch
        {
            ({ IsInteger: true }, { IsInteger: true }) => true,
            ({ IsArray: false, Name: "text" or "varchar" }, { IsArray: false, Name: "varchar" }) => holder.Collation
                is null,
            _ => false,
        };

    private static Value StoredAs(Value value, SqlType? type)
    {
        if (type is null || (value.Type is { } own && (own == type.Base || own.ToString() == type.Base.ToString())))
        {
            return value;
        }

        // A term does not show a cast to text or to an enum, so a stored text may be described by its former type.
        return value == Value.Unknown ? Value.Of(type) : Converted.To(value, type);
    }
}
