using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>The definition of a new column, from a command whose arguments are its table, name and type.</summary>
internal sealed class ColumnSql(Session session, Command column)
{
    public bool HasUnknownDefault => Default is not null && TextValue.HasHole(Default);

    private string Name => RailsNames.Quote(column.Text(1));

    private string Type => column.Text(2);

    private bool IsKey => Type == "primary_key" || column.IsOn("primary_key");

    private string? Default => field ??= DefaultSql(session, column);

    private bool HasUnknownType => TextValue.HasHole(TypeSql());

    /// <summary>Null when the command has no default, or nil.</summary>
    public static string? DefaultSql(Session session, Command column)
    {
        if (column["default"] is not { } value)
        {
            return null;
        }

        var type = column.Text(2);
        return ColumnValues.Expression(session.Code, value, type)
            ?? ColumnValues.ToSql(value, type, column.IsOn("array"));
    }

    public static bool HasUnknownSize(Command column) =>
        column["limit"] is { IsUnknown: true }
        || column["precision"] is { IsUnknown: true }
        || column["scale"] is { IsUnknown: true };

    /// <summary>It leaves out what is not known, which <see cref="Finish"/> then admits.</summary>
    public string Definition()
    {
        List<string> parts = [Name, HasUnknownType ? MigrationScript.UnknownType : TypeSql()];
        if (column.Text("collation") is { } collation)
        {
            parts.Add($"COLLATE {RailsNames.Quote(collation)}");
        }

        if (column.Text("as") is { } expression)
        {
            parts.Add($"GENERATED ALWAYS AS ({expression}) {(column.IsOn("stored") ? "STORED" : "VIRTUAL")}");
        }

        if (Default is not null && !HasUnknownDefault)
        {
            parts.Add($"DEFAULT {Default}");
        }

        if (IsKey)
        {
            parts.Add("NOT NULL PRIMARY KEY");
        }
        else if (column.IsOff("null") && !HasUnknownDefault)
        {
            parts.Add("NOT NULL");
        }

        return string.Join(' ', parts);
    }

    /// <summary>Sends what follows the statement that made the column.</summary>
    public void Finish()
    {
        if (HasUnknownType || HasUnknownSize(column))
        {
            session.Alter(column, $"ALTER COLUMN {Name} TYPE {TextValue.Hole}");
        }

        if (HasUnknownDefault || column["null"] is { IsUnknown: true })
        {
            var required = column["null"] is { AsBool: not true } ? $", ALTER COLUMN {Name} SET NOT NULL" : "";
            session.Alter(column, $"ALTER COLUMN {Name} SET DEFAULT {TextValue.Hole}{required}");
        }

        if (column["comment"] is { } comment)
        {
            Comment(session, column, comment);
        }
    }

    public static void Comment(Session session, Command column, Value? comment)
    {
        var target = $"{RailsNames.QuoteTable(column.Table)}.{RailsNames.Quote(column.Text(1))}";
        session.Send(column, $"COMMENT ON COLUMN {target} IS {CommentSql(comment)}");
    }

    /// <summary>The text of a comment decides nothing, so one that is not known is no unknown step.</summary>
    public static string CommentSql(Value? comment) =>
        comment is { IsNull: false } ? Identifier.QuoteLiteral(comment.AsString ?? "") : "NULL";

    private string TypeSql()
    {
        if (Type == "primary_key")
        {
            return column.Version >= 5.1m ? "bigserial" : "serial";
        }

        var countsUp = IsKey && (Type is "integer" or "bigint") && !column.Has("default");
        if (!countsUp)
        {
            return ColumnTypes.ToSql(Type, column);
        }

        return Type == "bigint" || column["limit"]?.AsInteger == 8 ? "bigserial" : "serial";
    }
}
