using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files.Editing;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Gives the SQL that a migration would send once edits are made to its file.</summary>
internal static class EditedScript
{
    public static MigrationScript Of(Migration migration, MigrationScript script, IEnumerable<Edit> edits)
    {
        // The layout reads the edited text anew, so a marker counts only where its tool looks for it.
        if (migration.LoadText is { } load)
        {
            return load(EditedFile.Of(migration.Path, script.Source.Bytes.ToArray()).With(edits).ToBytes());
        }

        // In markup, an edit lies in a verbatim piece of the SQL, and so changes the SQL in just the same way.
        var changes = edits.Distinct().Select(edit => (Span: InSql(script, edit.Range), edit.Text));
        return changes.OrderByDescending(change => change.Span.Start).Aggregate(script, Splice);
    }

    private static TextSpan InSql(MigrationScript script, SourceRange range)
    {
        var span = new TextSpan(script.Source.OffsetOf(range.Start), script.Source.OffsetOf(range.End));
        var piece = script.Map.Mappings.First(piece =>
            piece.Kind == MappingKind.Copied && piece.Source.Start <= span.Start && span.End <= piece.Source.End
        );
        return span.Shift(piece.Sql.Start - piece.Source.Start);
    }

    private static MigrationScript Splice(MigrationScript script, (TextSpan Span, string Text) change)
    {
        var (span, text) = change;
        byte[] sql = [.. script.Sql[..span.Start], .. Encoding.UTF8.GetBytes(text), .. script.Sql[span.End..]];
        int Moved(int offset) => offset > span.Start ? offset + sql.Length - script.Sql.Length : offset;

        var sections = script.Sections.Select(section =>
            section with
            {
                Span = new TextSpan(Moved(section.Span.Start), Moved(section.Span.End)),
            }
        );
        return new MigrationScript(sql, [.. sections])
        {
            OpaqueSteps = [.. script.OpaqueSteps.Select(step => step with { Offset = Moved(step.Offset) })],
            HasUnresolvedPlaceholders = script.HasUnresolvedPlaceholders,
        };
    }
}
