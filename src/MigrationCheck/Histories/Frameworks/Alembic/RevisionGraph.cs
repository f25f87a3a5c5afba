using MigrationCheck.Files;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>Puts revisions in an order in which Alembic can run them, and finds what keeps it from doing so.</summary>
internal sealed class RevisionGraph
{
    private readonly Dictionary<string, Revision> _byName = [];
    private readonly Dictionary<Revision, HistoryConflict> _conflicts = new(ReferenceEqualityComparer.Instance);

    public RevisionGraph(List<Revision> revisions)
    {
        foreach (var revision in revisions)
        {
            foreach (var name in revision.Labels.Append(revision.Id))
            {
                _byName.TryAdd(name, revision);
            }
        }

        InOrder = ParentsFirst(revisions);
        FindRivalHeads();
        FindMissingParents();
    }

    public List<Revision> InOrder { get; }

    public HistoryConflict? ConflictOf(Revision revision) => _conflicts.GetValueOrDefault(revision);

    private IEnumerable<Revision> Named(IEnumerable<string> names) =>
        names.Select(name => _byName.GetValueOrDefault(name)).OfType<Revision>();

    // A stack takes the place of recursion, since a history is one long chain.
    private List<Revision> ParentsFirst(List<Revision> revisions)
    {
        var ordered = new List<Revision>();
        var seen = new HashSet<Revision>(ReferenceEqualityComparer.Instance);
        foreach (var start in revisions.Where(seen.Add))
        {
            var waiting = new Stack<Revision>([start]);
            while (waiting.TryPeek(out var revision))
            {
                if (Named(revision.Parents.Concat(revision.Dependencies)).FirstOrDefault(seen.Add) is { } parent)
                {
                    waiting.Push(parent);
                }
                else
                {
                    ordered.Add(waiting.Pop());
                }
            }
        }

        return ordered;
    }

    /// <summary>
    /// Branches with a label or a first revision of their own are meant to stay apart. Others are not.
    /// </summary>
    private void FindRivalHeads()
    {
        var branchStarts = new Dictionary<Revision, Revision>(ReferenceEqualityComparer.Instance);
        foreach (var revision in InOrder)
        {
            var parent = revision.Labels.Count > 0 ? null : Named(revision.Parents).FirstOrDefault();
            branchStarts[revision] = parent is null ? revision : branchStarts.GetValueOrDefault(parent, parent);
        }

        var parents = InOrder.SelectMany(revision => revision.Parents).ToHashSet();
        var heads = InOrder.Where(revision => !parents.Contains(revision.Id)).DistinctBy(revision => revision.Id);
        foreach (var rivals in heads.GroupBy(head => branchStarts[head].Path).Where(group => group.Count() > 1))
        {
            var names = string.Join(", ", rivals.Select(head => TreePath.NameOf(head.Path)));
            var conflict = new HistoryConflict(
                $"The history has {rivals.Count()} heads ({names}), so \"alembic upgrade head\" refuses to run.",
                "Set the new revision's down_revision to the other head, or run \"alembic merge heads\"."
            );
            foreach (var head in rivals)
            {
                _conflicts[head] = conflict;
            }
        }
    }

    private void FindMissingParents()
    {
        // Without a first revision, the history begins in another folder.
        if (!InOrder.Exists(revision => revision.Parents.Count == 0))
        {
            return;
        }

        foreach (var revision in InOrder)
        {
            if (revision.Parents.FirstOrDefault(parent => !_byName.ContainsKey(parent)) is { } missing)
            {
                _conflicts[revision] = new HistoryConflict(
                    $"No file in this folder has the revision {missing} that this one follows, "
                        + "so Alembic stops unless another version location has it.",
                    "Set down_revision to the last merged revision."
                );
            }
        }
    }
}
