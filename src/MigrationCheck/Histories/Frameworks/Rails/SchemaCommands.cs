namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Hands a command that changes the schema to the class that knows it.</summary>
internal sealed class SchemaCommands(Session session)
{
    public bool TryRun(Command command)
    {
        if (new Shorthands(session.Project.Inflector).Expand(command) is { } parts)
        {
            parts.ToList().ForEach(part => TryRun(part));
            return true;
        }

        var isOfRails =
            new ColumnCommands(session).TryRun(command)
            || new IndexCommands(session).TryRun(command)
            || new ConstraintCommands(session).TryRun(command)
            || new TableCommands(session).TryRun(command)
            || new ObjectCommands(session).TryRun(command);
        if (isOfRails && command.Name != "change_column_default")
        {
            session.NoteUnreadOptions(command);
        }

        return isOfRails || new GemCommands(session).TryRun(command);
    }
}
