namespace MigrationCheck.Parsing.Syntax;

/// <summary>A subcommand of ALTER TYPE about one attribute of a composite type.</summary>
internal abstract record AttributeOperation(QualifiedName Type, string Attribute) : Operation
{
    public bool Cascade { get; init; }
}

/// <summary>ALTER TYPE ... ADD ATTRIBUTE.</summary>
internal sealed record AddAttribute(QualifiedName Type, ColumnDefinition Definition)
    : AttributeOperation(Type, Definition.Name);

/// <summary>ALTER TYPE ... DROP ATTRIBUTE.</summary>
internal sealed record DropAttribute(QualifiedName Type, string Attribute) : AttributeOperation(Type, Attribute);

/// <summary>ALTER TYPE ... RENAME ATTRIBUTE.</summary>
internal sealed record RenameAttribute(QualifiedName Type, string Attribute, string NewName)
    : AttributeOperation(Type, Attribute);

/// <summary>ALTER TYPE ... ALTER ATTRIBUTE ... TYPE.</summary>
internal sealed record RetypeAttribute(QualifiedName Type, string Attribute, TypeName NewType)
    : AttributeOperation(Type, Attribute);

/// <summary>ALTER TABLE ... OF or NOT OF.</summary>
/// <param name="Type">Null for NOT OF.</param>
internal sealed record SetRowType(QualifiedName Table, QualifiedName? Type) : Operation;
