using MigrationCheck.Diagnostics;

namespace MigrationCheck.Analysis.Data.Live;

/// <summary>Runs preflight queries. A finding whose query gives no answer stays as it was, and gets a notice.</summary>
internal sealed class LivePreflights(LiveSession session, LiveTables tables, List<Notice> notices)
{
    private readonly Dictionary<string, LiveReply> _replies = [];

    public Finding Settle(Finding finding)
    {
        if (finding.Preflight is null || finding.Questions is not { Preflight: { } query } questions)
        {
            return finding;
        }

        if (query is { MayFail: null, SurelyFails: null })
        {
            return Unsettled(finding, "it cannot test the rows just as they would be at this statement");
        }

        var read = query.Tables.Select(table => tables.Matching(table, finding)).ToList();
        var written = query.WrittenTables.Select(table => tables.Matching(table, finding)).ToList();
        if (read.Concat(written).Contains(null))
        {
            // The table has its own notice.
            return finding;
        }

        var readTables = read.OfType<LiveTable>().ToList();
        var obstacle = HiddenRows(readTables) ?? UnseenEffect(query.WrittenTables, [.. written.OfType<LiveTable>()]);
        obstacle ??= OtherTraits(finding, questions, query);
        return obstacle is null ? Ask(finding, query, readTables) : Unsettled(finding, obstacle);
    }

    private static string? HiddenRows(List<LiveTable> read) =>
        read.Find(table => table.HidesRows) is { } table ? $"row security would hide rows of {table.Name}" : null;

    /// <summary>
    /// Something in the database that would make the deploy's earlier writes differ from their imitation.
    /// </summary>
    private static string? UnseenEffect(IReadOnlyList<DeployedTable> expected, List<LiveTable> written)
    {
        foreach (var (replayed, table) in expected.Zip(written))
        {
            if (table.ForcesRowSecurity)
            {
                return $"row security may keep the migration's writes from some rows of {table.Name}";
            }

            if (table.Reactions.Except(replayed.Reactions).FirstOrDefault() is { } unknown)
            {
                return $"writes to {table.Name} set off {unknown}, which the history does not show";
            }
        }

        return null;
    }

    private static Finding Passes(Finding finding) =>
        finding with
        {
            PreflightResult = PreflightResult.Passes,
            Severity = finding.Severity == Severity.Error ? Severity.Warning : Severity.Info,
            IsCertain = false,
            Message = $"{finding.Message} It passes on this database, now.",
        };

    private static Finding Fails(Finding finding) =>
        finding with
        {
            PreflightResult = PreflightResult.Fails,
            Severity = Severity.Error,
            IsCertain = true,
            Message = $"{finding.Message} It fails on this database, now.",
        };

    private static LiveReply Refused(string reason) => new(Text: null) { Failure = reason };

    /// <summary>
    /// A database that is ahead of the history or behind it may refuse what the query clears, and the other way round.
    /// </summary>
    private string? OtherTraits(Finding finding, DataQuestions questions, PreflightQuery query)
    {
        foreach (var table in query.Tables.Union(query.WrittenTables).Union(questions.OwnTables))
        {
            if (tables.Matching(table, finding) is not { } live)
            {
                return $"the database's table {table.Name} differs";
            }

            var expected = questions.Traits.GetValueOrDefault(table.Name, []).Where(Matters).ToList();
            if (TableTraits.Difference(expected, [.. live.Traits.Where(Matters)], table.IsComplete) is { } difference)
            {
                return $"the database's table {table.Name} {difference}";
            }

            bool Matters(TableTrait trait) =>
                trait.Kind switch
                {
                    TraitKind.Write => query.WrittenTables.Contains(table),
                    TraitKind.Partition => finding.Rule == RuleCatalog.PartitionDoesNotFit,
                    TraitKind.Name => trait.Text == questions.NewName,
                    _ => true,
                };
        }

        return null;
    }

    private Finding Ask(Finding finding, PreflightQuery query, List<LiveTable> read)
    {
        var mayFail = query.MayFail is null ? null : Run(query.MayFail, read);
        if (mayFail is { Text: "false" })
        {
            return Passes(finding);
        }

        var surelyFails = query.SurelyFails is null ? null : Run(query.SurelyFails, read);
        if (surelyFails is { Text: "true" })
        {
            return Fails(finding);
        }

        var failed = new[] { mayFail, surelyFails }.FirstOrDefault(reply => reply is { Text: null });
        return Unsettled(finding, failed?.Failure ?? "the rows that it finds do not decide the matter");
    }

    private LiveReply Run(string condition, List<LiveTable> read)
    {
        if (!_replies.TryGetValue(condition, out var reply))
        {
            reply = RunOnce(condition, read);
            _replies[condition] = reply;
        }

        return reply;
    }

    private LiveReply RunOnce(string condition, List<LiveTable> read)
    {
        if (QueryGate.For($"SELECT {condition}", read) is not { } gate)
        {
            return Refused("it is too large, or is not one query");
        }

        if (gate.Objection() is { } objection)
        {
            return Refused($"it is only printed, because it uses {objection}");
        }

        if (Shadows.Find(session, gate.Outline, read) is { } shadow)
        {
            return shadow.Text is null ? shadow : Refused($"the database has {shadow.Text} beside the built-in ones");
        }

        // Whatever the query were to select, only one of two words can come back.
        return session.Ask($"SELECT CASE WHEN (\n{gate.QualifiedSql}\n) THEN 'true' ELSE 'false' END");
    }

    private Finding Unsettled(Finding finding, string reason)
    {
        var message = $"The preflight query of {finding.Rule.Id} settles nothing: {reason}.";
        notices.Add(new Notice(finding.Location.File, finding.Location.Line, message));
        return finding;
    }
}
