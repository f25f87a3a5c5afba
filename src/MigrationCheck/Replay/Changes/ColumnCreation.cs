using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Makes the columns of CREATE TABLE and ADD COLUMN.</summary>
internal static class ColumnCreation
{
    /// <summary>Makes a column that has only a name and a type.</summary>
    public static Column Create(WritableStep step, Table table, string name, SqlType? type)
    {
        var column = step.Catalog.Stamp(new Column(table, name));
        ColumnProperties.SetType(column, type);
        table.Add(column);
        return column;
    }

    /// <summary>Makes a column as written, or adds the written options to an inherited one.</summary>
    public static Column Declare(WritableStep step, Table table, ColumnDefinition definition)
    {
        var column = table.FindColumn(definition.Name);
        if (column is null)
        {
            var type = definition.Type is null ? null : step.Catalog.Resolve(definition.Type);
            column = Create(step, table, definition.Name, type);
            column.Collation = definition.Collation;
            if (TypeDependencies.Find(step.Catalog, definition.Type) is Relation rowType)
            {
                column.DependOn(rowType);
            }
        }

        column.IsLocal = !table.IsPartition;
        column.IsVirtual = definition.IsVirtual;
        var isSerial = Binding.IsSerial(definition);
        if (isSerial)
        {
            ColumnProperties.MakeSerial(step, column);
        }
        else if (definition.Default is not null)
        {
            ColumnProperties.SetDefault(step, column, definition.Default.Bind(table));
        }

        if (definition.IsIdentity)
        {
            ColumnProperties.MakeIdentity(step, column, definition.IdentitySequence);
            column.IsAlwaysIdentity = definition.IsAlwaysIdentity;
        }

        if (definition.IsRequired || definition.IsIdentity || isSerial)
        {
            NotNullChanges.Require(step, column, definition.NotNullName);
        }

        return column;
    }

    /// <summary>Adds a column to a table and its children, and gives it a value in their rows.</summary>
    public static void Add(WritableStep step, Table table, AddColumn add)
    {
        var definition = add.Definition;
        var namesake = table.FindColumn(definition.Name);
        if (namesake is { IsDoubtful: true } && add.IfNotExists)
        {
            Confirm(step, table, namesake, definition);
            return;
        }

        // If the statement ran, what was listed under this name was gone.
        if (namesake is not null)
        {
            var staleColumns = table
                .WithDescendants()
                .Select(member => member.FindColumn(definition.Name))
                .OfType<Column>();
            ObjectChanges.Remove(step, [.. staleColumns]);
        }

        var column = Declare(step, table, definition);
        foreach (var member in table.WithDescendants())
        {
            var isChild = member != table;
            var hadColumnAlready = isChild && member.FindColumn(column.Name) is not null;
            var added = isChild ? Inheritance.InheritColumn(step, column, member) : column;
            ColumnProperties.SetGenerated(step, added, definition.Generated?.Bind(member));
            if (!hadColumnAlready)
            {
                FillExistingRows(step, added, definition);
            }
        }

        step.Database.Deploy.NoteTightening(column, step.Site);
        NotNullChanges.NoteRequirement(step, column, cameWithColumn: true);
    }

    /// <summary>After ADD COLUMN IF NOT EXISTS a doubtful column is there, from now or from before.</summary>
    private static void Confirm(WritableStep step, Table table, Column column, ColumnDefinition definition)
    {
        column.IsDoubtful = false;
        if (!definition.IsRequired)
        {
            column.NotNull?.IsDoubtful = true;
        }

        step.Rows.Change(table, group =>
        {
            if (definition.IsRequired)
            {
                return group.With(column, group[column]);
            }

            var isAddedNow = Terms.Maybe();
            var initialValue = definition.InitialValue(step.Rows, table, group);
            return group.With(column, Terms.If(isAddedNow, initialValue, group[column]));
        });
    }

    private static void FillExistingRows(WritableStep step, Column column, ColumnDefinition definition)
    {
        // If a branch drops a column and adds it again, the old one is still there when the branch does not run.
        var table = column.Table;
        var mayBeOld = step.Catalog.IsConditional && step.Database.Deploy.PerhapsKept.Contains((table, column.Name));
        if (mayBeOld)
        {
            column.NotNull?.IsDoubtful = true;
        }

        step.Rows.AddColumn(
            column,
            group => NotNullChanges.OnceRequired(column, definition.InitialValue(step.Rows, table, group)),
            mayBeOld
        );
    }
}
