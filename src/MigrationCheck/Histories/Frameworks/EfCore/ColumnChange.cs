using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary><c>AlterColumn</c> sends the difference between its old and new arguments.</summary>
internal sealed class ColumnChange(Operation operation, EfCoreHistory history, bool hasModel)
{
    private readonly Column _new = new(operation, operation, history);
    private readonly Column _old = new(operation, operation, history, old: true);

    private string Alter => $"ALTER TABLE {_new.Table} ALTER COLUMN {_new.Name}";

    private string SequenceStem => $"{operation.Text("table")}_{operation.Text("name")}";

    private string Sequence => operation.InSchema($"{SequenceStem}_seq");

    public List<string> Statements()
    {
        if (_new.Computed != _old.Computed || _new.IsStored != _old.IsStored)
        {
            return [$"ALTER TABLE {_new.Table} DROP COLUMN {_new.Name}", .. _new.Add(), .. RecreateIndexes()];
        }

        return [.. ChangeType(), .. ChangeNullability(), .. ChangeNumbering(), .. ChangeOthers()];
    }

    // Npgsql builds them from the model, unless the migration goes on to create them. Then it has dropped them before.
    private IEnumerable<string> RecreateIndexes()
    {
        var indexes = history.Schema.Table(operation.TableName)?.Indexes ?? [];
        foreach (var index in indexes.Where(index => index.Columns.Contains(operation.Text("name") ?? "")))
        {
            if (hasModel && index is { IsSure: true, HasExpression: false })
            {
                yield return $"CREATE {(index.IsUnique ? "UNIQUE " : "")}INDEX {Identifier.Quote(index.Name)} "
                    + $"ON {_new.Table} {MethodForType}({Identifier.QuoteAll(index.Columns)})"
                    + (index.Where is null ? "" : $" WHERE {index.Where}");
            }
        }
    }

    // The method of the old index is not kept, and this is the one that such a column has in practice.
    private string MethodForType => _new.Type == "tsvector" ? "USING gin " : "";

    private IEnumerable<string> ChangeType()
    {
        var keepsType = hasModel && _new.Type == _old.Type && !TextValue.HasHole(_new.Type);
        if (keepsType && _new.Collation == _old.Collation)
        {
            yield break;
        }

        var collation = _new.Collation ?? (keepsType ? "default" : null);
        yield return $"{Alter} TYPE {_new.Type}{(collation is null ? "" : $" COLLATE {Identifier.Quote(collation)}")}";
    }

    private IEnumerable<string> ChangeNullability()
    {
        if (_new.IsNullable == _old.IsNullable)
        {
            yield break;
        }

        if (!_new.IsNullable && _new.Filler is { } filler)
        {
            yield return $"UPDATE {_new.Table} SET {_new.Name} = {filler} WHERE {_new.Name} IS NULL";
        }

        yield return $"{Alter} {(_new.IsNullable ? "DROP" : "SET")} NOT NULL";
    }

    private List<string> ChangeNumbering() =>
        (_old.Strategy, _new.Strategy) switch
        {
            (null, null) or (Column.Serial, Column.Serial) => [],
            (Column.Serial, null) => [$"DROP SEQUENCE {Sequence} CASCADE"],
            (Column.Serial, _) => SerialToIdentity(),
            (null, Column.Serial) => MakeSerial(),
            (null, _) => [$"{Alter} DROP DEFAULT", $"{Alter} ADD {_new.IdentityClause()}"],
            (_, null) => [$"{Alter} DROP IDENTITY"],

            // Npgsql refuses to turn an identity into a serial.
            (_, Column.Serial) => [$"{Alter} {TextValue.Hole}"],
            _ => [.. ChangeIdentity()],
        };

    private List<string> SerialToIdentity()
    {
        var oldName = $"{SequenceStem}_old_seq";
        var oldSequence = operation.InSchema(oldName);
        return
        [
            $"ALTER SEQUENCE {Sequence} RENAME TO {Identifier.Quote(oldName)}",
            $"{Alter} DROP DEFAULT",
            $"{Alter} ADD GENERATED {_new.Identity} AS IDENTITY",
            $"SELECT * FROM setval({EfValues.Quoted(Sequence)}, nextval({EfValues.Quoted(oldSequence)}), false)",
            $"DROP SEQUENCE {oldSequence}",
        ];
    }

    private List<string> MakeSerial()
    {
        if (EfTypes.SerialFor(_new.Type) == _new.Type)
        {
            return [];
        }

        return
        [
            $"CREATE SEQUENCE {Sequence} AS {_new.Type}",
            $"{Alter} SET DEFAULT nextval({EfValues.Quoted(Sequence)})",
            $"ALTER SEQUENCE {Sequence} OWNED BY {_new.Table}.{_new.Name}",
        ];
    }

    private IEnumerable<string> ChangeIdentity()
    {
        if (_new.Identity != _old.Identity)
        {
            yield return $"{Alter} SET GENERATED {_new.Identity}";
        }

        if (_new.Options.Start != _old.Options.Start)
        {
            yield return $"{Alter} RESTART WITH {(_new.Options.Start == "" ? "1" : _new.Options.Start)}";
        }

        foreach (var option in _new.Options.ChangesFrom(_old.Options))
        {
            yield return $"{Alter} SET {option}";
        }
    }

    private IEnumerable<string> ChangeOthers()
    {
        if (_new.Compression != _old.Compression)
        {
            yield return $"{Alter} SET COMPRESSION {_new.Compression ?? "default"}";
        }

        if (_new.Strategy is null && (_new.Default != _old.Default || TextValue.HasHole(_new.Default)))
        {
            yield return _new.Default is { } value ? $"{Alter} SET DEFAULT {value}" : $"{Alter} DROP DEFAULT";
        }

        if (_new.Comment != _old.Comment)
        {
            yield return _new.SetComment();
        }
    }
}
