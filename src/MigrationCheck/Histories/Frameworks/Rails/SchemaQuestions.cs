using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Answers what a migration asks its connection, such as <c>column_exists?</c>.</summary>
internal sealed class SchemaQuestions(Session session)
{
    private KnownSchema Schema => session.Schema;

    /// <summary>Null for a method that is no question.</summary>
    public Value? Answer(Command question)
    {
        var hasUnknownArgument = question
            .Values.Concat(question.Options.Entries.Values)
            .Any(value => Command.NamesIn(value).Exists(TextValue.HasHole));
        if (question.Name.EndsWith('?'))
        {
            return hasUnknownArgument ? Value.Unknown : Value.Of(IsTrue(question));
        }

        return question.Name switch
        {
            "adapter_name" => Value.Of("PostgreSQL"),
            "quote" => Value.Of(ColumnValues.ToSql(question[0] ?? Value.Null, type: null)),
            "quote_string" => Value.Of(question[0]?.AsString?.Replace("'", "''")),
            "quote_table_name" => Value.Of(RailsNames.QuoteTable(question.Text(0))),
            "quote_column_name" => Value.Of(RailsNames.Quote(question.Text(0))),
            "quoted_true" => Value.Of("TRUE"),
            "quoted_false" => Value.Of("FALSE"),
            "index_name" when !hasUnknownArgument => Value.Of(IndexName(question)),
            "proper_table_name" => question[0],
            "tables" or "views" or "data_sources" or "columns" or "indexes" or "foreign_keys" => Value.Unknown,
            "check_constraints" or "primary_key" or "extensions" or "current_database" or "index_name" => Value.Unknown,
            "postgresql_version" or "database_version" or "current_schema" or "schema_search_path" => Value.Unknown,
            "class" or "version" or "name" or "native_database_types" or "quoted_date" or "pool" => Value.Unknown,
            _ => null,
        };
    }

    private static string IndexName(Command question) =>
        RailsNames.Index(question.Table, Command.NamesIn(question[1] ?? question["column"]), question.Version);

    private bool? IsTrue(Command question)
    {
        var table = RailsNames.Parse(question.Table);

        // Rails raises an error when it is asked about the parts of a missing table, so the history must start midway.
        var asksForTable = question.Name is "table_exists?" or "data_source_exists?" or "view_exists?";
        var isAboutTable =
            question.Name.EndsWith("_exists?", StringComparison.Ordinal) && question.Name != "schema_exists?";
        if (isAboutTable && (asksForTable ? !Schema.Tables.Any() : Schema.Table(table) is null))
        {
            return null;
        }

        return question.Name switch
        {
            "table_exists?" => Schema.HasTable(table),
            "view_exists?" => Schema.Has(ObjectKind.View, table.Name),
            "data_source_exists?" => Schema.HasTable(table) | Schema.Has(ObjectKind.View, table.Name),
            "schema_exists?" => Schema.Has(ObjectKind.Schema, table.Name),
            "extension_enabled?" => Schema.Has(ObjectKind.Extension, table.Name),
            "column_exists?" => Schema.HasColumn(table, question.Text(1)) & ColumnFits(question),
            "index_exists?" => HasIndex(question),
            "index_name_exists?" => HasIndex(
                question.With("name", question[1] ?? Value.Unknown).As("", question.Values.Take(1))
            ),
            "foreign_key_exists?" or "check_constraint_exists?" => HasConstraint(question),
            "unique_constraint_exists?" or "exclusion_constraint_exists?" => HasConstraint(question),
            "supports_foreign_keys?" or "supports_json?" or "supports_comments?" or "supports_extensions?" => true,
            "supports_datetime_with_precision?" or "supports_partial_index?" or "supports_expression_index?" => true,
            "supports_check_constraints?" or "supports_ddl_transactions?" or "supports_bulk_alter?" => true,
            _ => null,
        };
    }

    private bool? ColumnFits(Command question)
    {
        if (question.Options.Entries.Count > 0)
        {
            return null;
        }

        if (question[2] is null)
        {
            return true;
        }

        var column = session.Column(question.Table, question.Text(1));
        return column is { IsSure: true, Type: { } type } && ColumnTypes.ToRails(type) == question.Text(2)
            ? true
            : null;
    }

    private bool? HasIndex(Command question)
    {
        var exists = Schema.HasAny(RailsNames.Parse(question.Table), table =>
            IndexCommands.Matching(table, question).Where(index => index.IsUnique || !question.IsOn("unique"))
        );
        return exists & TrueUnlessAsksMore(question, "name", "column", "unique", "algorithm");
    }

    private bool? HasConstraint(Command question) =>
        new ConstraintCommands(session).Exists(question)
        & TrueUnlessAsksMore(question, "name", "column", "to_table", "expression");

    private static bool? TrueUnlessAsksMore(Command question, params IEnumerable<string> compared) =>
        question.Without(compared).Options.Entries.Count == 0 ? true : null;
}
