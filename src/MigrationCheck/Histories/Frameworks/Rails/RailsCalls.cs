using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>What a call that is not understood may do to the database.</summary>
internal static class RailsCalls
{
    private static readonly HashSet<string> HarmlessRoots =
    [
        .. "File Dir Pathname IPAddr I18n Gem Arel YAML Digest Base64 Set Hash String Float Regexp URI".Split(' '),
        .. "Process Benchmark STDOUT STDERR $stdout $stderr p printf rand loop require".Split(' '),
    ];

    /// <summary>The methods of models, relations and plain values that write nothing.</summary>
    private static readonly HashSet<string> Reading =
    [
        .. "all unscoped where not or joins left_joins includes preload order reorder group having limit".Split(' '),
        .. "offset distinct select pluck ids count sum minimum maximum min max first last find find_by take".Split(' '),
        .. "find_each find_in_batches in_batches each_slice each_with_index to_sql table_name columns".Split(' '),
        .. "columns_hash column_names reset_column_information name type id new fetch env config".Split(' '),
        .. "configuration application root to_f inspect detect reject compact uniq sort class null".Split(' '),
        .. "each map ago from_now message backtrace".Split(' '),
    ];

    private static readonly HashSet<string> Writing =
    [
        .. "update update! update_all update_column update_columns save save! create create! delete_all".Split(' '),
        .. "destroy destroy! destroy_all insert_all upsert_all".Split(' '),
    ];

    private static readonly HashSet<string> SchemaWords =
    [
        .. "table tables column fields view trigger function".Split(' '),
    ];

    /// <summary>Null when the call is harmless.</summary>
    public static Reach? ReachOf(Invocation call)
    {
        var root = call.Callee.Path.Split('.', '(')[0];
        var isOnConnection =
            call.Receiver is null or Connection or SuperValue || MigrationClasses.IsMigration(call.Receiver);
        var onlyReads = Reading.Contains(call.Name) || call.Name.EndsWith('?');
        if (onlyReads || HarmlessRoots.Contains(root) || UnknownCalls.IsHarmless(call))
        {
            return null;
        }

        if (Writing.Contains(call.Name) && call.Receiver is not Connection)
        {
            return Reach.Rows;
        }

        // Globalize and Mobility make a model's tables from the model.
        if (call.Name is "create_translation_table!" or "create_versioned_table")
        {
            return Reach.NewObjects;
        }

        var isGivenMigration = call.Arguments.All.Any(MigrationClasses.IsMigration);
        var mayChangeSchema =
            isOnConnection || isGivenMigration || UnknownCalls.IsGivenDatabase(call) || SoundsLikeSchema(call);
        return mayChangeSchema ? Reach.Everything : Reach.Rows;
    }

    // Such as Que.migrate!, Migration::ColumnDropper.drop, Rake::Task["db:views"].invoke or DB.exec(sql).
    private static bool SoundsLikeSchema(Invocation call)
    {
        var namesSchemaObject = call.Name.TrimEnd('!').Split('_').Skip(1).Any(SchemaWords.Contains);
        return namesSchemaObject
            || call.Name is "migrate" or "migrate!" or "up" or "down" or "change" or "invoke" or "execute" or "exec"
            || call.Name == "system"
            || (call.Receiver is Reference owner && owner.Path.Contains("Migration.", StringComparison.Ordinal));
    }
}
