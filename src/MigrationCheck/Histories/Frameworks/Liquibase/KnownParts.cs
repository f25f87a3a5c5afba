using MigrationCheck.Histories.Layouts.Liquibase;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>
/// The attributes and inner elements of changes that we translate, or know to make no difference on PostgreSQL.
/// </summary>
internal static class KnownParts
{
    private static readonly HashSet<string> Known = new(
        """
        afterColumn allowUpdate associatedWith autoIncrement baseColumnNames baseTableCatalogName baseTableName
        baseTableSchemaName beforeColumn cacheSize cascadeConstraints catalogName checkConstraint clustered column
        column1Name column2Name columnDataType columnName columnNames columnParentType comment commentLineStartsWith
        comments computed constraintName constraints cycle dataType dbms defaultNullValue defaultOnNull defaultValue
        defaultValueBoolean defaultValueComputed defaultValueConstraintName defaultValueDate defaultValueNumeric
        defaultValueSequenceNext deferrable deleteCascade descending disabled dropIndex encoding endDelimiter
        existingColumnName existingTableCatalogName existingTableName existingTableSchemaName file finalColumnName
        finalColumnType forIndexCatalogName forIndexName forIndexSchemaName foreignKeyName fullDefinition generationType
        header ifExists ifNotExists incrementBy index indexName initiallyDeferred joinString maxValue minValue name
        newColumnDataType newColumnName newDataType newSequenceName newTableCatalogName newTableName newTableSchemaName
        newViewName notNullConstraintName nullPlaceholder nullable oldColumnName oldSequenceName oldTableName
        oldViewName onDelete onUpdate onlyUpdate ordered param partitionBy path position primaryKey primaryKeyName
        primaryKeyTablespace procedureBody procedureName procedureText quotchar referencedColumnNames
        referencedTableCatalogName referencedTableName referencedTableSchemaName references referencesUniqueColumn
        relativeToChangelogFile remarks replaceIfExists rowDependencies schemaName selectQuery separator sequenceName
        splitStatements sql startValue startWith stripComments tableName tableType tablespace type unique uniqueColumns
        uniqueConstraintName usePreparedStatements using validate validateForeignKey validateNullable validatePrimaryKey
        validateUnique value valueBlobFile valueBoolean valueClobFile valueComputed valueDate valueNumeric
        valueSequenceCurrent valueSequenceNext viewName where whereParams
        """.Split([' ', '\n']).Append(ChangelogNode.TextAttribute),
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>The name of the first part of a change that is not known, or null.</summary>
    public static string? FirstUnknownIn(ChangelogNode node)
    {
        var names = node.Attributes.Keys.Concat(node.Children.Select(child => child.Name));
        return names.FirstOrDefault(name => !Known.Contains(name))
            ?? node.Children.Select(FirstUnknownIn).FirstOrDefault(name => name is not null);
    }
}
