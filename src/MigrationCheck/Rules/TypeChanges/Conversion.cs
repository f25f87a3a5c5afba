using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>
/// One way by which a column's values reach the new type of ALTER COLUMN ... TYPE.
/// <c>USING COALESCE(a::int, b)</c>, for example, has two: one from <c>a</c> and one from <c>b</c>.
/// </summary>
/// <param name="Value">What is converted, inside its casts.</param>
/// <param name="Casts">The types that it passes through; the last is the column's new type.</param>
/// <param name="When">True in the rows that take this way.</param>
internal sealed record Conversion(
    Step Step,
    Column Column,
    AlterType Change,
    Expr Value,
    IReadOnlyList<SqlType> Casts,
    Expr When
)
{
    public SqlType NewType => Step.Catalog.Resolve(Change.Type);

    /// <inheritdoc cref="Describe"/>
    public string Description => Describe(Column, NewType);

    /// <summary>The column whose values are converted, as they are or merely tidied; null for computed ones.</summary>
    public Column? SourceColumn => WithoutTidying(Value) is ColumnRef name ? Column.Table.FindColumn(name.Name) : null;

    public SqlType? SourceType => SourceColumn?.Type?.Base;

    /// <summary>The type that the first cast starts from, also for a computed value.</summary>
    public SqlType? StartType => SourceType ?? ComputedType.Of(this);

    public static List<Conversion> Of(Step step, Column column, AlterType change)
    {
        var value = change.Using?.Tree ?? new ColumnRef(Qualifier: null, column.Name);
        var newType = step.Catalog.Resolve(change.Type).Base;
        var whole = new Conversion(step, column, change, value, [newType], When: Literal.True);
        return [.. whole.Split()];
    }

    /// <summary>The start of a message, such as "users.age changes from text to integer".</summary>
    public static string Describe(Column column, SqlType newType) =>
        column.Type is null
            ? $"{column.DisplayName} changes to {newType}"
            : $"{column.DisplayName} changes from {column.Type} to {newType}";

    /// <summary>The casts in the order in which they happen.</summary>
    /// <param name="startType">The type of the value. When that is not known, the first cast is left out.</param>
    public IEnumerable<TypeCast> CastsFrom(SqlType? startType)
    {
        IReadOnlyList<SqlType> types = startType is null ? Casts : [startType, .. Casts];
        for (var i = 1; i < types.Count; i++)
        {
            var isLast = i == types.Count - 1;
            yield return new TypeCast([.. types.Take(i - 1)], From: types[i - 1], To: types[i], IsExplicit: !isLast);
        }
    }

    private static Expr WithoutTidying(Expr value) => value.IsTidying ? WithoutTidying(value.Operands[0]) : value;

    /// <summary>Takes the value apart until no cast, COALESCE or CASE is left around it.</summary>
    private IEnumerable<Conversion> Split() =>
        Value switch
        {
            Cast cast => SplitCast(cast),
            Call { Function.Name: "coalesce" } call => call.Arguments.SelectMany(SplitAlternative),
            Case choice => SplitCase(choice),
            Call { Function.Name: "array" } array when Casts is [{ IsArray: true }, _, ..] => SplitArray(array),
            _ => Value.Operands.SelectMany(CastsInside).Prepend(this),
        };

    /// <summary>In <c>ARRAY[role]::new_role[]</c>, each element is cast.</summary>
    private IEnumerable<Conversion> SplitArray(Call array)
    {
        var elementTypes = Casts.Select(type => type.Element).ToList();
        return array.Arguments.SelectMany(element => (this with { Value = element, Casts = elementTypes }).Split());
    }

    /// <summary>The casts within a computation, as in <c>to_timestamp(seen::bigint)</c>, which can fail too.</summary>
    private IEnumerable<Conversion> CastsInside(Expr operand) =>
        operand switch
        {
            Cast cast => (this with { Value = cast, Casts = [Step.Catalog.Resolve(cast.Type).Base] }).Split(),
            Case choice => Arms(choice).SelectMany(arm => arm.CastsInside(arm.Value)),
            _ => operand.Operands.SelectMany(CastsInside),
        };

    private IEnumerable<Conversion> SplitCast(Cast cast)
    {
        var inner = this with { Value = cast.Value, Casts = [Step.Catalog.Resolve(cast.Type).Base, .. Casts] };
        return inner.Split();
    }

    private IEnumerable<Conversion> SplitAlternative(Expr alternative) => (this with { Value = alternative }).Split();

    private IEnumerable<Conversion> SplitCase(Case choice)
    {
        var inResults = Arms(choice).SelectMany(arm => arm.Split());
        var inConditions = choice.Conditions.SelectMany(
            (condition, arm) => (this with { When = ReachesArm(choice, arm) }).CastsInside(condition)
        );
        return inResults.Concat(inConditions);
    }

    private IEnumerable<Conversion> Arms(Case choice)
    {
        var results = choice.Results.Append(choice.Else);
        return results.Select((result, arm) => this with { Value = result, When = TakesArm(choice, arm) });
    }

    /// <summary>True in the rows that take one arm of a CASE. The ELSE arm has no condition of its own.</summary>
    private Logic TakesArm(Case choice, int arm) =>
        new(LogicKind.And, [ReachesArm(choice, arm), .. choice.Conditions.Skip(arm).Take(1)]);

    private Logic ReachesArm(Case choice, int arm)
    {
        var earlierArmsFail = choice.Conditions.Take(arm).Select(earlier => new Operator("IS_NOT_TRUE", [earlier]));
        return new Logic(LogicKind.And, [When, .. earlierArmsFail]);
    }
}
