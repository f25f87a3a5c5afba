using MigrationCheck.Histories.Frameworks.Django.Models;
using static MigrationCheck.Histories.Frameworks.Django.Models.DjangoNames;

namespace MigrationCheck.Histories.Frameworks.Django.Editing;

/// <summary>Sends the difference between two versions of a column, in the order that Django does.</summary>
internal sealed class ColumnChange(TableEditor editor, Column before, Column after)
{
    private readonly Sender _sender = editor.Sender;
    private readonly KeyEditor _keys = editor.Keys;
    private readonly string _table = after.Table;
    private readonly string _alterColumn = $"ALTER COLUMN {Quote(after.Name)}";

    /// <summary>The foreign keys that point at the column, before and after. They change type along with it.</summary>
    public Func<List<(Column Before, Column After)>> References { get; init; } = () => [];

    private Field Old => before.Field;

    private Field New => after.Field;

    private bool BecomesPrimaryKey => !Old.IsPrimaryKey && New.IsPrimaryKey;

    private bool BecomesRequired => Old.IsNullable && !New.IsNullable;

    private bool ChangesType =>
        before.Type.Sql != after.Type.Sql
        || before.Type.UnknownSource != after.Type.UnknownSource
        || before.Type.IsAutomatic != after.Type.IsAutomatic
        || before.Collation != after.Collation;

    private bool LeavesText =>
        before.HasAnyIndex
        && before.Type.Name is ("varchar" or "text" or "citext")
        && before.Type.Name != after.Type.Name;

    public static void Send(TableEditor editor, JoinTable before, JoinTable after)
    {
        editor.RenameTable(before.Name, after.Name);
        new ColumnChange(editor, before.Target, after.Target).Send();
        new ColumnChange(editor, before.Source, after.Source).Send();
    }

    public void Send()
    {
        var retypesKey = Old.IsUnique && New.IsUnique && ChangesType;
        var references = retypesKey || BecomesPrimaryKey ? References() : [];

        var lostForeignKey = before.HasForeignKey && AffectsForeignKey() && _keys.DropForeignKeys(_table, before);
        DropOutdatedKeys();
        if (retypesKey)
        {
            references.ForEach(reference => _keys.DropForeignKeys(reference.After.Table, reference.Before));
        }

        Rename();
        var hasLentDefault = AlterColumn();
        AddNewKeys();
        references.ForEach(reference => new ColumnChange(editor, reference.Before, reference.After).Retype());

        if (after.HasForeignKey && (lostForeignKey || !before.HasForeignKey))
        {
            _keys.AddForeignKey(after);
        }

        if (retypesKey)
        {
            RestoreForeignKeys(references.Select(reference => reference.After));
        }

        if (after.Type.IsPositive && !before.Type.IsPositive)
        {
            _keys.AddPositiveCheck(after);
        }

        if (hasLentDefault)
        {
            _sender.Alter(_table, $"{_alterColumn} DROP DEFAULT");
        }

        UpdatePatternIndex();
    }

    /// <summary>Django drops and remakes a foreign key for any change that could matter to the database.</summary>
    private bool AffectsForeignKey()
    {
        var hasSameTarget =
            before.Target?.Table == after.Target?.Table
            && (editor.Release.ComparesTargetsByTable || Old.Relation?.Target == New.Relation?.Target)
            && (Old.Relation?.TargetField == New.Relation?.TargetField || before.Target?.Name == after.Target?.Name);
        return !hasSameTarget || Essence(before) != Essence(after);

        string Essence(Column column)
        {
            var field = column.Field;
            var flags = (field.IsNullable, field.IsUnique, field.IsPrimaryKey, field.IsIndexed, column.HasForeignKey);
            var defaults = (field.Default, editor.DatabaseDefaultOf(column));
            return $"{column.Name} {field.Signature} {flags} {defaults} {field.Relation?.OnDelete}";
        }
    }

    private void DropOutdatedKeys()
    {
        string[] columns = [before.Name];
        if (Old.IsUnique && !Old.IsPrimaryKey && (!New.IsUnique || BecomesPrimaryKey))
        {
            _keys.Drop(_table, KeyKind.Unique, columns, $"{Bare(_table)}_{before.Name}_key");
        }

        if (before.HasPlainIndex && !after.HasPlainIndex)
        {
            _keys.Drop(_table, KeyKind.Index, columns, ForKey(_table, columns, suffix: ""));
        }

        if (before.Type.IsPositive && !after.Type.IsPositive)
        {
            _keys.Drop(_table, KeyKind.Check, columns, $"{Bare(_table)}_{before.Name}_check");
        }
    }

    private void Rename()
    {
        if (before.Name == after.Name)
        {
            return;
        }

        _sender.Alter(_table, $"RENAME COLUMN {Quote(before.Name)} TO {Quote(after.Name)}");
        _sender.RenameInDeferred(_table, before.Name, after.Name);
    }

    /// <summary>Changes type, default and nullability. Tells whether it set a default that is to be dropped.</summary>
    private bool AlterColumn()
    {
        List<string> changes = [];
        var changesComment = Old.Comment != New.Comment;
        if ((ChangesType || changesComment) && PrepareTypeChange() is { } typeChange)
        {
            changes.Add(typeChange);
        }

        var databaseDefault = editor.DatabaseDefaultOf(after);
        if (databaseDefault != editor.DatabaseDefaultOf(before))
        {
            changes.Add(databaseDefault is null ? $"{_alterColumn} DROP DEFAULT" : SetDefault(databaseDefault));
        }

        var lendsDefault =
            BecomesRequired && databaseDefault is null && New.FillValue is not null && New.FillValue != Old.FillValue;
        if (lendsDefault)
        {
            changes.Add(SetDefault(New.FillValue!));
        }

        // Only a default that is written out fills the NULLs. Blank text does not.
        var backfill = BecomesRequired ? databaseDefault ?? New.Default : null;
        if (Old.IsNullable != New.IsNullable && backfill is null)
        {
            changes.Add($"{_alterColumn} {(New.IsNullable ? "DROP" : "SET")} NOT NULL");
        }

        if (changes.Count > 0)
        {
            _sender.Alter(_table, string.Join(", ", changes));
        }

        if (backfill is not null)
        {
            FillAndRequire(backfill);
        }

        UpdateNumbering();
        if (changesComment)
        {
            editor.CommentOn(after);
        }

        return lendsDefault;
    }

    private string SetDefault(string value) => $"{_alterColumn} SET DEFAULT {value}";

    private void FillAndRequire(string value)
    {
        var column = Quote(after.Name);
        _sender.Send($"UPDATE {Quote(_table)} SET {column} = {value} WHERE {column} IS NULL");
        if (editor.Release.ChecksKeysAfterBackfill)
        {
            _sender.Send("SET CONSTRAINTS ALL IMMEDIATE");
        }

        _sender.Alter(_table, $"{_alterColumn} SET NOT NULL");
    }

    private void Retype()
    {
        if (PrepareTypeChange() is { } change)
        {
            _sender.Alter(_table, change);
        }
    }

    /// <summary>Clears the way for a new type, and gives the subcommand. Null when a type is not known.</summary>
    private string? PrepareTypeChange()
    {
        if (!before.Type.IsKnown || !after.Type.IsKnown)
        {
            if (ChangesType)
            {
                _sender.Alter(_table, $"{_alterColumn} TYPE {Sender.Hole}");
            }

            return null;
        }

        if (LeavesText)
        {
            _keys.DropPatternIndex(_table, before.Name);
        }

        if (editor.Release.UsesIdentity && before.Type.IsAutomatic && !after.Type.IsAutomatic)
        {
            _sender.Alter(_table, $"{_alterColumn} DROP IDENTITY IF EXISTS");
        }

        var collation = after.Collation is { } name ? $" COLLATE {Quote(name)}" : "";
        var conversion = NeedsCast() ? $" USING {Quote(after.Name)}::{after.Type.Sql}" : "";
        return $"{_alterColumn} TYPE {after.Type.Sql}{collation}{conversion}";
    }

    // Without a cast, text that is too long for the new length is an error. With one, it is cut.
    private bool NeedsCast()
    {
        var isRelation = before.Target is not null || after.Target is not null;
        var changesSerial = !editor.Release.UsesIdentity && before.Type.IsAutomatic != after.Type.IsAutomatic;
        var changesKind =
            before.Type.Name != after.Type.Name || (before.Type.Item is null) != (after.Type.Item is null);
        return New.Generated is null
            && (changesKind || changesSerial || (isRelation && before.Type.Sql != after.Type.Sql));
    }

    private void UpdateNumbering()
    {
        if (!ChangesType || !(before.Type.IsAutomatic || after.Type.IsAutomatic))
        {
            return;
        }

        var usualName = $"{Bare(_table)}_{after.Name}_seq";
        if (!editor.Release.UsesIdentity)
        {
            ReplaceSequence(usualName);
        }
        else if (!before.Type.IsAutomatic)
        {
            _sender.Alter(_table, $"{_alterColumn} ADD GENERATED BY DEFAULT AS IDENTITY");
        }
        else if (after.Type.IsAutomatic)
        {
            var sequence = _sender.Database.SequenceOf(_table, after.Name) ?? usualName;
            _sender.Send($"ALTER SEQUENCE IF EXISTS {Quote(sequence)} AS {after.Type.Sql}");
        }
    }

    private void ReplaceSequence(string name)
    {
        var sequence = Quote(name);
        _sender.Send($"DROP SEQUENCE IF EXISTS {sequence} CASCADE");
        if (!after.Type.IsAutomatic)
        {
            return;
        }

        _sender.Send($"CREATE SEQUENCE {sequence}");
        _sender.Alter(_table, SetDefault($"nextval('{sequence}')"));
        _sender.Send($"SELECT setval('{sequence}', MAX({Quote(after.Name)})) FROM {Quote(_table)}");
        _sender.Send($"ALTER SEQUENCE {sequence} OWNED BY {Quote(_table)}.{Quote(after.Name)}");
    }

    private void AddNewKeys()
    {
        var leavesPrimaryKey = Old.IsPrimaryKey && !New.IsPrimaryKey;
        if (leavesPrimaryKey)
        {
            _keys.Drop(_table, KeyKind.PrimaryKey, [after.Name], $"{Bare(_table)}_pkey");
        }

        var isSpared = New.IsPrimaryKey && editor.Release.SparesUniqueOnPrimaryKey;
        if (New.IsUnique && (!Old.IsUnique || leavesPrimaryKey) && !isSpared)
        {
            _keys.AddUnique(_table, [after.Name]);
        }

        if (after.HasPlainIndex && !before.HasPlainIndex)
        {
            _keys.AddIndex(_table, [after.Name], suffix: "");
        }

        if (BecomesPrimaryKey)
        {
            _keys.AddPrimaryKey(after);
        }
    }

    private void RestoreForeignKeys(IEnumerable<Column> references)
    {
        foreach (var reference in references.Where(column => column.HasForeignKey))
        {
            if (editor.Release.RestoresHiddenKeys || reference.Field.Relation is { IsHidden: false })
            {
                _keys.AddForeignKey(reference, suffix: "_fk");
            }
        }
    }

    private void UpdatePatternIndex()
    {
        var gainsIndex = (New.IsIndexed && !before.HasAnyIndex) || (New.IsUnique && !Old.IsUnique);
        if (gainsIndex || (LeavesText && editor.Release.RestoresPatternIndex))
        {
            _keys.AddPatternIndex(after);
        }

        if (Old.IsUnique && !after.HasAnyIndex)
        {
            _keys.DropPatternIndex(_table, before.Name);
        }
    }
}
