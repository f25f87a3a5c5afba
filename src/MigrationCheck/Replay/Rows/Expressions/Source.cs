using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>One item of a FROM clause, whose fields hold the values of one arbitrary row.</summary>
/// <param name="Name">The name that qualifies its fields, such as <c>u</c> in <c>FROM users u</c>.</param>
/// <param name="IsOpen">It may have fields beyond those listed, like a table that the history never creates.</param>
internal sealed record Source(string Name, FieldList Fields, bool IsOpen)
{
    public static Lazy<IReadOnlyList<Derivation>> NotDerived { get; } = new([]);

    /// <summary>The table that it reads directly, if it is one.</summary>
    public Table? Table { get; init; }

    /// <summary>The schema of the table or view that it reads. Null if it is anything else, or has an alias.</summary>
    public string? Schema { get; init; }

    /// <summary>
    /// Which of its rows are known to exist for the rows of some table. <c>(SELECT id FROM users) u</c> has a row for
    /// each user, and so has a table that the deploy has filled from that query.
    /// </summary>
    public Lazy<IReadOnlyList<Derivation>> Derivations { get; init; } = NotDerived;

    /// <summary>It is a record variable, whose fields can only be named with it, as in <c>r.id</c>.</summary>
    public bool IsRecord { get; init; }

    /// <summary>It is known to be empty, like a table that the deploy has just created.</summary>
    public bool IsEmpty { get; init; }

    /// <summary>For a subquery, false when its conditions rule out every row.</summary>
    public LazyTerm? MayHaveRow { get; init; }

    /// <summary>It is on the side of an outer join that may have no match, like b in <c>a LEFT JOIN b</c>.</summary>
    public bool IsOptional { get; init; }

    /// <summary>It has at least one row whatever the data, like <c>VALUES (1)</c> or <c>SELECT count(*)</c>.</summary>
    public bool HasRow { get; init; }

    /// <summary>Some of a table's rows, as a statement on that table sees them.</summary>
    public static Source Of(Table table, RowGroup group, string? alias = null)
    {
        return Of(table, alias ?? table.Name, FieldOf);

        Field FieldOf(Column column) =>
            new(column.Name, column.Type, new LazyTerm(() => group[column])) { Column = column };
    }

    /// <summary>A table with one field for each of its columns.</summary>
    public static Source Of(Table table, string name, Func<Column, Field> field)
    {
        var fields = new FieldList(
            table.Columns.Count,
            nameAt: index => table.Columns[index].Name,
            create: index => field(table.Columns[index])
        );
        return new Source(name, fields, IsOpen: table.IsAssumed || table.HasUnknownParts)
        {
            Table = table,
            Schema = name == table.Name ? table.Schema.Name : null,
        };
    }

    /// <summary>A source of which nothing is known.</summary>
    public static Source Open(string name) => new(name, FieldList.Empty, IsOpen: true);

    public Field? Find(string name) => Fields.Find(name);

    /// <summary>Whether <c>qualifier.id</c> may mean a field of this source. A name without a qualifier may.</summary>
    public bool AnswersTo(string? qualifier) => qualifier is null ? !IsRecord : qualifier == Name;

    /// <summary>Whether the name may mean a field of this source, going by its schema too if it has one.</summary>
    public bool MayHold(ColumnRef name) => AnswersTo(name.Qualifier) && (name.Schema is null || name.Schema == Schema);

    /// <summary>This source with one particular row in place of the arbitrary one.</summary>
    /// <param name="valueAt">Gives the value at a position, or null to leave it arbitrary.</param>
    public Source Holding(Func<int, Term?> valueAt)
    {
        return this with { Fields = new FieldList(Fields.Count, Fields.NameAt, FieldAt) };

        Field FieldAt(int position)
        {
            var arbitrary = Fields[position];
            return arbitrary with { Value = new LazyTerm(() => valueAt(position) ?? arbitrary.Value.Value) };
        }
    }
}
