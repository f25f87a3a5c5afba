using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Layouts.Liquibase;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>Changes that follow each other in a changeset. Usually they are all that it has.</summary>
/// <param name="Condition">When they run, as <see cref="Precondition"/> writes it.</param>
/// <param name="DataFiles">The CSV files that were found for them.</param>
internal sealed record ChangeSetPart(
    ChangelogScope Scope,
    ChangelogNode ChangeSet,
    List<ChangelogNode> Changes,
    string Condition,
    Dictionary<ChangelogNode, string> DataFiles
);

/// <summary>Works out the SQL that Liquibase sends for the changes of a changeset.</summary>
internal sealed class ChangeSetScript
{
    private readonly ChangeSetPart _part;
    private readonly FileIndex _files;
    private readonly Element _changeSet;
    private readonly SqlModifiers _modifiers;
    private readonly GeneratedScript _script;

    public ChangeSetScript(ChangeSetPart part, FileIndex files, StepSettings settings)
    {
        _part = part;
        _files = files;
        var expander = new Expander(name =>
            settings.Placeholders.GetValueOrDefault(name) ?? part.Scope.Properties.ValueOf(name)
        );
        _changeSet = new Element(part.ChangeSet, expander, Names.Of(part.ChangeSet, Changelog));
        _modifiers = new SqlModifiers(_changeSet);

        var optsOut = "false".Equals(_changeSet["runInTransaction"], StringComparison.OrdinalIgnoreCase);
        _script = new GeneratedScript(Changelog.Text)
        {
            Transaction = optsOut || settings.UsesTransaction is false ? TransactionMode.None : TransactionMode.Wrapped,
        };
        if (part.Condition != Precondition.Holds)
        {
            _script.Branch = 1;
            _script.Condition = part.Condition;
        }
    }

    private Changelog Changelog => _part.Scope.Changelog;

    public MigrationScript Build()
    {
        foreach (var node in _part.Changes)
        {
            try
            {
                Add(new Element(node, _changeSet.Expander, _changeSet.Names));
            }
            catch (UnreadableChangeException error)
            {
                _script.AddUnknown(node.Span, error.Message, error.WritesOnlyRows ? Reach.Rows : Reach.Everything);
            }
        }

        _script.HasStandIns = _changeSet.Expander.HasUsedStandIn;
        return _script.Build(Changelog.CommentsOn(_part.ChangeSet));
    }

    private void Add(Element change)
    {
        if (SqlChanges.Includes(change))
        {
            AddWrittenSql(change);
        }
        else if (change.Name is "loadData" or "loadUpdateData")
        {
            AddGenerated(change, new LoadData(change, ReadData(change)).Statements());
        }
        else
        {
            AddGenerated(change, Changes.StatementsOf(change));
        }

        if (KnownParts.FirstUnknownIn(change.Node) is { } unknown)
        {
            throw new UnreadableChangeException($"{unknown} is not a part of {change.Name} that we know");
        }
    }

    // All statements are worked out first, so that a change that turns out to be unreadable sends nothing.
    private void AddGenerated(Element change, IEnumerable<string> statements)
    {
        foreach (var statement in statements.Select(_modifiers.Apply).ToList())
        {
            _script.Add([new SqlPiece(statement, change.Node.Span)]);
        }
    }

    private void AddWrittenSql(Element change)
    {
        var sql = new TracedSql(SqlChanges.TextOf(change.Node)?.Pieces(Changelog.Text) ?? throw change.Lacks("SQL"));
        sql.FillInProperties(change.Expander);
        if (change["endDelimiter"] is { } delimiter)
        {
            sql.EndStatementsAt(delimiter);
        }

        var (opening, replacedLength) = SqlChanges.OpeningOf(change, sql.Text);
        if (opening != "")
        {
            sql.Prepend(new SqlPiece(opening, change.Node.Span), replacedLength);
        }

        if (_modifiers.AreAny)
        {
            AddGenerated(change, StatementsIn(sql.Text));
        }
        else
        {
            _script.Add(sql.Pieces, isOneQuery: change.IsFalse("splitStatements"));
        }

        if (change.Name == "createView" && change["remarks"] is { Length: > 0 })
        {
            AddGenerated(change, [Changes.Comment(change, $"VIEW {Changes.View(change)}")]);
        }
    }

    private static List<string> StatementsIn(string sql)
    {
        var bytes = Encoding.UTF8.GetBytes(sql);
        var spans = StatementSplitter.Split(bytes, new TextSpan(0, bytes.Length));
        return [.. spans.Select(span => Encoding.UTF8.GetString(span.Of(bytes)).TrimEnd(';'))];
    }

    private string ReadData(Element change)
    {
        if (!_part.DataFiles.TryGetValue(change.Node, out var path))
        {
            throw Unreadable("was not found");
        }

        try
        {
            return Encoding.UTF8.GetString(_files.ReadText(path));
        }
        catch (InputException)
        {
            throw Unreadable("cannot be read");
        }

        UnreadableChangeException Unreadable(string problem) =>
            new($"{change.Name} reads {change["file"]}, which {problem}") { WritesOnlyRows = true };
    }
}
