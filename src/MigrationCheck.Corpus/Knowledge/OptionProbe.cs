using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Knowledge;

/// <summary>
/// Finds out which storage options each kind of object takes. No catalog lists them, so each known name is tried with
/// a wrong value, and the server's complaint tells whether the name is valid, and what values it takes.
/// </summary>
internal static class OptionProbe
{
    private const int BloomColumns = 32;

    private const string Names = """
        autosummarize autovacuum_analyze_scale_factor autovacuum_analyze_threshold autovacuum_enabled
        autovacuum_freeze_max_age autovacuum_freeze_min_age autovacuum_freeze_table_age
        autovacuum_multixact_freeze_max_age autovacuum_multixact_freeze_min_age autovacuum_multixact_freeze_table_age
        autovacuum_vacuum_cost_delay autovacuum_vacuum_cost_limit autovacuum_vacuum_insert_scale_factor
        autovacuum_vacuum_insert_threshold autovacuum_vacuum_max_threshold autovacuum_vacuum_scale_factor
        autovacuum_vacuum_threshold buffering check_option deduplicate_items fastupdate fillfactor
        gin_pending_list_limit length log_autovacuum_min_duration n_distinct n_distinct_inherited pages_per_range
        parallel_workers security_barrier security_invoker toast_tuple_target user_catalog_table
        vacuum_cleanup_index_scale_factor vacuum_index_cleanup vacuum_max_eager_freeze_failure_rate vacuum_truncate
        """;

    // The client library hides the detail of an error, so the server hands it over as a value.
    private const string ComplaintFunction = """
        CREATE FUNCTION complaint(statement text, OUT message text, OUT detail text) LANGUAGE plpgsql AS $$
        BEGIN
          EXECUTE statement;
        EXCEPTION WHEN invalid_parameter_value THEN
          GET STACKED DIAGNOSTICS message = MESSAGE_TEXT, detail = PG_EXCEPTION_DETAIL;
        END $$
        """;

    // In each statement, {0} stands for "name = value".
    private static readonly (string Owner, string Statement)[] Owners =
    [
        ("table", "ALTER TABLE probed SET ({0})"),
        ("toast", "ALTER TABLE probed SET (toast.{0})"),
        ("column", "ALTER TABLE probed ALTER n SET ({0})"),
        ("view", "CREATE VIEW shown WITH ({0}) AS SELECT n FROM probed"),
        ("btree", "CREATE INDEX ON probed USING btree (n) WITH ({0})"),
        ("hash", "CREATE INDEX ON probed USING hash (n) WITH ({0})"),
        ("gist", "CREATE INDEX ON probed USING gist (t) WITH ({0})"),
        ("spgist", "CREATE INDEX ON probed USING spgist (t) WITH ({0})"),
        ("gin", "CREATE INDEX ON probed USING gin (n) WITH ({0})"),
        ("brin", "CREATE INDEX ON probed USING brin (n) WITH ({0})"),
        ("bloom", "CREATE INDEX ON probed USING bloom (n) WITH ({0})"),
    ];

    public static List<string?[]> Rows(Session session) =>
        session.RolledBack(() =>
        {
            session.Run("CREATE TABLE probed (n int, t text)", ComplaintFunction);
            var bloomNames = Enumerable.Range(1, BloomColumns).Select(number => $"col{number}");
            var names = Names.Split([' ', '\n']).Concat(bloomNames);
            var rows = Owners.SelectMany(owner => names.Select(name => Probe(session, owner, name)));
            return rows.OfType<string?[]>().ToList();
        });

    /// <summary>Null when the owner has no such option.</summary>
    private static string?[]? Probe(Session session, (string Owner, string Statement) owner, string name)
    {
        // The complaint reads: invalid value for integer option "fillfactor": nonsense.
        var complaint = Refusal("nonsense");
        if (complaint.Message.Split(' ') is not ["invalid", "value", "for", var kind, ..])
        {
            return null;
        }

        var values = kind switch
        {
            "boolean" => null,
            "enum" => QuotedWords(complaint.Detail),
            _ => QuotedWords(Refusal("-1000").Detail),
        };
        return ["option", owner.Owner, name, kind, values];

        (string Message, string Detail) Refusal(string value)
        {
            var statement = owner.Statement.Replace("{0}", $"{name} = '{value}'", StringComparison.Ordinal);
            var row = session.Query($"SELECT * FROM complaint({Sql.Literal(statement)})")[0];
            return (row[0], row[1]);
        }
    }

    // The detail reads: Valid values are between "10" and "100". The largest real number has over 300 digits.
    private static string QuotedWords(string detail)
    {
        const int LongestFiniteBound = 30;
        var quoted = detail.Split('"').Where((_, position) => position % 2 == 1);
        return string.Join(' ', quoted.Select(word => word.Length > LongestFiniteBound ? "Infinity" : word));
    }
}
