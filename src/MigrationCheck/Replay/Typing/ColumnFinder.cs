using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Typing;

/// <summary>Finds the column that a name means, and logs one that is missing or ambiguous.</summary>
internal sealed class ColumnFinder(IReadOnlyCatalog catalog, TypingLog log)
{
    public SqlType? TypeOf(ColumnRef reference, NameScope scope)
    {
        var isVariable = scope.Variables is { } variables && variables.Contains(reference.Qualifier ?? reference.Name);
        if (isVariable)
        {
            return null;
        }

        return reference.Qualifier is null ? OfBare(reference, scope) : OfQualified(reference, scope);
    }

    /// <summary>The source that a qualifier names; null when it is unknown or missing.</summary>
    public RowSource? FindSource(QualifiedName name, NameScope scope)
    {
        for (var level = scope; level is not null; level = level.Outer)
        {
            var (first, count) = Namesakes(level.Named, name);
            if (count > 0)
            {
                return count == 1 ? first : null;
            }

            if (level.Named.Any(source => source.Name is null))
            {
                return null;
            }
        }

        // The replay may have put a table in another schema than the server did.
        var visible = scope
            .Levels.SelectMany(level => level.Named)
            .Select(source => source.Name)
            .OfType<string>()
            .ToList();
        if (scope.Variables is null && !visible.Contains(name.Name) && !visible.Contains(name.Schema ?? ""))
        {
            var message = $"No table or alias called {name} is in scope";
            var problem = new TypeProblem(ProblemKind.MissingFromEntry, message)
            {
                Name = name,
                Alternatives = visible,
            };
            log.Report(problem, isDoubtful: false);
        }

        return null;
    }

    public void ReportMissing(QualifiedName name, IReadOnlyList<RowSource> searched)
    {
        var message = searched is [{ Name: { } source }]
            ? $"There is no column {name.Name} in {source}"
            : $"There is no column {name.Name}";
        var columns = searched.SelectMany(source => source.Columns).Select(column => column.Name).OfType<string>();
        var problem = new TypeProblem(ProblemKind.MissingColumn, message) { Name = name, Alternatives = [.. columns] };
        log.Report(problem, searched.Any(source => source.IsDoubtful));
    }

    // A relation of unknown schema may be in any, but an alias is in none.
    private static bool MayBeIn(RowSource source, string? schema) =>
        schema is null || source.Schema == schema || source is { Schema: null, IsOpen: true };

    private static (RowSource? First, int Count) Namesakes(IReadOnlyList<RowSource> sources, QualifiedName name)
    {
        RowSource? first = null;
        var count = 0;
        for (var position = 0; position < sources.Count; position++)
        {
            var source = sources[position];
            if (source.Name == name.Name && MayBeIn(source, name.Schema))
            {
                first ??= source;
                count++;
            }
        }

        return (first, count);
    }

    private static List<TypedColumn> Matches(IReadOnlyList<RowSource> sources, string name)
    {
        var matches = new List<TypedColumn>(capacity: 1);
        for (var position = 0; position < sources.Count; position++)
        {
            foreach (var column in sources[position].Columns)
            {
                if (column.Name == name)
                {
                    matches.Add(column);
                }
            }
        }

        return matches;
    }

    private SqlType? OfBare(ColumnRef reference, NameScope scope)
    {
        var name = new QualifiedName(Schema: null, reference.Name);
        var searched = new List<RowSource>();
        for (var level = scope; level is not null; level = level.Outer)
        {
            if (Matches(level.Searched, name.Name) is { Count: > 0 } matches)
            {
                // A source of an inner level may have been given such a column unseen.
                log.NoteRead(searched.Exists(source => source.IsDoubtful));
                return TypeOfOnly(name, matches);
            }

            if (level.Searched.Any(source => source.MayHaveOtherNames))
            {
                return null;
            }

            searched.AddRange(level.Searched);
        }

        // A source's name stands for its whole row.
        if (scope.Levels.SelectMany(level => level.Named).FirstOrDefault(source => source.Name == name.Name) is { } row)
        {
            return row.ValueType;
        }

        var isParameter = name.Name.StartsWith('$');
        if (scope.Variables is null && !isParameter && !Builtins.IsSystemColumn(name.Name))
        {
            ReportMissing(name, searched);
        }

        return null;
    }

    private SqlType? OfQualified(ColumnRef reference, NameScope scope)
    {
        if (FindSource(new QualifiedName(reference.Schema, reference.Qualifier!), scope) is not { } source)
        {
            return null;
        }

        var name = new QualifiedName(reference.Qualifier, reference.Name);
        if (Matches([source], name.Name) is { Count: > 0 } matches)
        {
            return TypeOfOnly(name, matches);
        }

        if (!source.MayHaveOtherNames && !Builtins.IsSystemColumn(name.Name) && !MayBeCallOnRow(name.Name, source))
        {
            ReportMissing(name, [source]);
        }

        return null;
    }

    private SqlType? TypeOfOnly(QualifiedName name, List<TypedColumn> matches)
    {
        var isDoubtful = matches.Exists(column => column.IsDoubtful);
        log.NoteRead(isDoubtful);
        if (matches is [var only])
        {
            return only.Type;
        }

        var message = $"The name {name} is ambiguous, because more than one column in scope has it";
        log.Report(new TypeProblem(ProblemKind.AmbiguousColumn, message) { Name = name }, isDoubtful);
        return null;
    }

    // PostgreSQL reads users.full_name as full_name(users) when there is no such column.
    private bool MayBeCallOnRow(string name, RowSource source)
    {
        var routines = catalog.FindRoutines(new QualifiedName(Schema: null, name));
        return routines.Any(routine => routine.Accepts(1)) || SystemCatalog.Functions(name).Any(TakesRow);

        bool TakesRow(SystemFunction function) =>
            function.Arguments is ["record" or "any" or "anyelement" or "anynonarray"]
            || (function.Arguments.Count == 1 && source.ValueType is not null);
    }
}
