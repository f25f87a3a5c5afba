namespace MigrationCheck.Parsing.Syntax;

/// <summary>The kinds of object that a statement may name.</summary>
internal enum NameKind
{
    Type,
    Function,
    Schema,
    Extension,
    Policy,
    Trigger,
    Rule,
    OperatorClass,
    Collation,
    Publication,
    Table,
    View,
    Index,
    Sequence,
    Column,
    Constraint,
}

/// <summary>What a statement does with a name.</summary>
internal enum NameRole
{
    /// <summary>The object must exist.</summary>
    Needs,

    /// <summary>The function is called, so its overload depends on the arguments.</summary>
    Calls,

    /// <summary>Another object is looked for in this schema.</summary>
    Searches,

    /// <summary>The object is dropped, renamed or moved to another schema.</summary>
    Removes,

    /// <summary>The object is made, and the name must be free.</summary>
    Creates,

    /// <summary>The object exists afterwards, as with OR REPLACE and IF NOT EXISTS.</summary>
    Ensures,

    /// <summary>The object exists afterwards, but the replay keeps nothing about it, as with an aggregate.</summary>
    Provides,
}

/// <summary>One name in a statement.</summary>
internal sealed record NameUse(NameKind Kind, QualifiedName Name, NameRole Role = NameRole.Needs)
{
    /// <summary>The table of a policy, trigger, rule, column or constraint, or of an index named with it.</summary>
    public QualifiedName? Table { get; init; }

    /// <summary>A routine's argument types, when they are written.</summary>
    public IReadOnlyList<TypeName>? Signature { get; init; }

    /// <summary>How many arguments a call has.</summary>
    public int ArgumentCount { get; init; }

    public bool IfExists { get; init; }

    public string? NewName { get; init; }

    public string? NewSchema { get; init; }

    public bool MustExist => Role is NameRole.Needs or NameRole.Calls or NameRole.Removes && !IfExists;

    public bool IsAttachment => Kind is NameKind.Policy or NameKind.Trigger or NameKind.Rule;

    public bool IsRelation => Kind is NameKind.Table or NameKind.View or NameKind.Index or NameKind.Sequence;

    public static NameUse Of(NameKind kind, string name, NameRole role = NameRole.Needs) =>
        new(kind, new QualifiedName(Schema: null, name), role);
}

/// <summary>What a statement does to the tables of a publication.</summary>
internal enum MemberAction
{
    Add,
    Drop,
    Set,
}

/// <summary>The tables that CREATE PUBLICATION or ALTER PUBLICATION lists.</summary>
internal sealed record MemberChange(string Publication, MemberAction Action, IReadOnlyList<TableName> Tables);

/// <summary>The names in a statement, apart from the tables and columns that its operations look up.</summary>
internal sealed record NameUses(IReadOnlyList<NameUse> Uses, MemberChange? Members);
