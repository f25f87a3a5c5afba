using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>
/// Judges a seed row for a table that the history does not create, such as Supabase's <c>storage.buckets</c>. Its keys
/// are not known, but a column called <c>id</c> is nearly always one.
/// </summary>
internal static class UnseenKeyCheck
{
    private const string UsualKey = "id";

    public static IEnumerable<Judgement> Of(Write write)
    {
        if (write is not { Table: { IsAssumed: true, PrimaryKey: null }, Step.TableIsMissing: false })
        {
            yield break;
        }

        if (write.Operation is not Insert { MaySkipRows: false, Source.Values: var rows } insert)
        {
            yield break;
        }

        var position = insert.Columns.ToList().IndexOf(UsualKey);
        var listsId = rows.Any(row => row.ElementAtOrDefault(position)?.WithoutCasts is Literal);
        if (listsId && write.Facts.MayHoldRows(write.Table))
        {
            yield return Judgement.Risky(
                write,
                write.Table,
                SqlStates.UniqueViolation,
                $"fails if {write.Table.DisplayName}, which the history does not create, already has this id",
                "Say with ON CONFLICT what should happen to a row that is already there."
            );
        }
    }
}
