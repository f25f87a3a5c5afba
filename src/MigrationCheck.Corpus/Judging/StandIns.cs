using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Supplies, from <c>corpus/stand-ins</c>, the platforms and extensions that plain PostgreSQL lacks.</summary>
internal sealed class StandIns(string folder)
{
    public const string JudgeSchema = "migration_check_judge";

    private const string Helpers = $$"""
        CREATE SCHEMA {{JudgeSchema}};
        COMMENT ON SCHEMA {{JudgeSchema}} IS 'stand-in';
        GRANT USAGE ON SCHEMA {{JudgeSchema}} TO PUBLIC;

        -- Backfills pause between batches to spare a live database.
        ALTER FUNCTION pg_catalog.pg_sleep RENAME TO pg_sleep_for_real;
        CREATE FUNCTION pg_catalog.pg_sleep(float8) RETURNS void LANGUAGE sql AS '';

        -- Runs an extension's stand-in once. A domain of the extension's name marks it as installed.
        CREATE FUNCTION {{JudgeSchema}}.install(extension text, script text, target text)
        RETURNS void LANGUAGE plpgsql AS $body$
        BEGIN
          IF to_regtype(format('{{JudgeSchema}}.%I', extension)) IS NULL THEN
            EXECUTE format('CREATE DOMAIN {{JudgeSchema}}.%I AS bool', extension);
            EXECUTE replace(script, '@schema@', quote_ident(coalesce(target, current_schema(), 'public')));
          END IF;
        END $body$;

        -- Lists the tables that this transaction has locked and that hold rows.
        CREATE FUNCTION {{JudgeSchema}}.tables_with_rows()
        RETURNS TABLE (schema_name name, table_name name) LANGUAGE plpgsql SECURITY DEFINER AS $body$
        DECLARE has_rows bool;
        BEGIN
          FOR schema_name, table_name IN
            SELECT (SELECT nspname FROM pg_namespace WHERE oid = relnamespace), relname FROM pg_class
            WHERE oid IN (
                SELECT relation FROM pg_locks
                WHERE pid = pg_backend_pid() AND relation >= {{CatalogReader.FirstUserOid}})
              AND relkind IN ('r', 'p') AND relpersistence <> 't'
          LOOP
            EXECUTE format('SELECT EXISTS (SELECT FROM %I.%I)', schema_name, table_name) INTO has_rows;
            IF has_rows THEN RETURN NEXT; END IF;
          END LOOP;
        END $body$;
        """;

    private const string StandInSchemasQuery = $"""
        SELECT nspname FROM pg_namespace
        WHERE oid >= {CatalogReader.FirstUserOid} AND obj_description(oid, 'pg_namespace') = 'stand-in'
        """;

    private readonly Dictionary<string, string> _extensionScripts = Directory
        .GetFiles(Path.Combine(folder, "extensions"), "*.sql")
        .ToDictionary(path => Path.GetFileNameWithoutExtension(path), File.ReadAllText);

    /// <summary>Tells, from schema and name, whether a table is the history's own rather than a stand-in.</summary>
    /// <param name="initial">The database before the history began.</param>
    public static Func<string, string, bool> OwnTables(Session session, Catalog initial)
    {
        var standInSchemas = session.QueryPrepared(StandInSchemasQuery).ConvertAll(row => row[0]);
        return (schema, name) => !standInSchemas.Contains(schema) && initial.Find(schema, name) is null;
    }

    /// <summary>Prepares a new database.</summary>
    public void Install(Session session, string? platform)
    {
        var script = Helpers;
        if (platform is not null)
        {
            script += File.ReadAllText(Path.Combine(folder, "platforms", $"{platform}.sql"));
        }

        var steps = Step.Of(Histories.MigrationScript.FromSql(script));
        session.Run(steps.Select(SqlFor).OfType<string>());
    }

    /// <summary>What to send for a statement; null when it is not to be run.</summary>
    public string? SqlFor(Step step)
    {
        if (step.IsServerWide)
        {
            return null;
        }

        if (ReplacedExtension(step) is not { } extension)
        {
            return step.Sql;
        }

        // A stand-in is not a real extension, so it cannot be altered, dropped or commented on.
        if (!step.StartsWith("create"))
        {
            return null;
        }

        var schema = step.Has("schema") ? step.Words.ElementAtOrDefault(step.IndexOf("schema") + 1).Name : null;
        string?[] arguments = [extension, _extensionScripts[extension], schema];
        return $"SELECT {JudgeSchema}.install({Sql.List(arguments.Select(Sql.Literal))})";
    }

    /// <summary>The extension that the statement is about, if it has a stand-in.</summary>
    private string? ReplacedExtension(Step step)
    {
        var isAboutExtension = step.WordAt(1) == "extension" || step.StartsWith("comment", "on", "extension");
        if (!isAboutExtension)
        {
            return null;
        }

        return step.Words.Select(word => word.Name).FirstOrDefault(_extensionScripts.ContainsKey);
    }
}
