namespace MigrationCheck.Corpus;

/// <summary>The ids of the rules that the judge treats by name, as the record spells them.</summary>
internal static class RuleIds
{
    public const string Syntax = "DM-00";
    public const string MissingTable = "DM-01";
    public const string MissingColumn = "DM-02";
    public const string MissingReference = "DM-03";
    public const string TakenName = "DM-04";
    public const string BadRename = "DM-05";
    public const string ColumnHasDependents = "DM-15";
    public const string TableHasDependents = "DM-16";
    public const string TypeChange = "DM-17";
    public const string NotNull = "DM-18";
    public const string IndexHasDependents = "DM-19";
    public const string RevertedNotNull = "DM-28";
    public const string OldInsertFails = "DM-29";
    public const string UniqueKey = "DM-30";
    public const string CheckOrForeignKey = "DM-31";
    public const string Transaction = "DM-32";
    public const string Rewrite = "DM-33";
    public const string BlockingScan = "DM-34";
    public const string Removal = "DM-35";
    public const string BadWrite = "DM-37";
    public const string BadValue = "DM-38";
    public const string PendingEvents = "DM-39";
    public const string PartitionBounds = "DM-40";
    public const string OversizedEntry = "DM-41";
    public const string BrokenRoutine = "DM-42";
    public const string MissingObject = "DM-45";
    public const string CannotReplace = "DM-46";
    public const string TypeMismatch = "DM-47";
    public const string NotAllowed = "DM-48";
}
