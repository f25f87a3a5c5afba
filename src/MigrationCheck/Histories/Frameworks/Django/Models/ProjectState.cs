namespace MigrationCheck.Histories.Frameworks.Django.Models;

/// <summary>The models of all apps at one point of the history. It changes in place, and can be taken back.</summary>
internal sealed class ProjectState
{
    private readonly OrderedDictionary<ModelKey, Model?> _models = [];
    private List<(ModelKey Key, Model? Before)>? _undoLog;

    /// <summary>False once an operation that was not understood may have changed a model.</summary>
    public bool IsComplete { get; set; } = true;

    /// <summary>RunPython or a custom operation is running, and may work with models that it has changed.</summary>
    public bool IsInProjectCode { get; set; }

    /// <summary>Whether a model or field that is not listed is one that Django lacks too.</summary>
    public bool IsExact => IsComplete && !IsInProjectCode;

    /// <summary>The files of the migrations that have begun so far.</summary>
    public HashSet<string> AppliedPaths { get; } = [];

    /// <summary>The model, or what is presumed about one that the migrations do not create.</summary>
    public Model this[ModelKey key] => _models.GetValueOrDefault(key) ?? OutsideModels.Presume(key);

    public bool Has(ModelKey key) => _models.GetValueOrDefault(key) is not null;

    public void Set(Model model) => Replace(model.Key, model);

    public void Remove(ModelKey key) => Replace(key, model: null);

    /// <summary>Runs operations whose changes to the models do not last.</summary>
    public void Temporarily(Action run)
    {
        var outerLog = _undoLog;
        var wasComplete = IsComplete;
        List<(ModelKey Key, Model? Before)> log = [];
        _undoLog = log;
        try
        {
            run();
        }
        finally
        {
            for (var i = log.Count - 1; i >= 0; i--)
            {
                _models[log[i].Key] = log[i].Before;
            }

            _undoLog = outerLog;
            IsComplete = wasComplete;
        }
    }

    /// <summary>The model that holds the rows of this one, which differs for a proxy.</summary>
    public Model Concrete(ModelKey key)
    {
        const int MaxProxies = 16;
        var model = this[key];
        for (var depth = 0; depth < MaxProxies && model.ProxyOf is { } parent; depth++)
        {
            model = this[parent];
        }

        return model;
    }

    /// <summary>The fields of any model that point at this one or at a proxy of it.</summary>
    public List<(Model Model, Field Field)> RelationsTo(ModelKey target)
    {
        var found = new List<(Model, Field)>();
        foreach (var model in _models.Values.OfType<Model>())
        {
            foreach (var field in model.Fields)
            {
                if (field.Relation is { } relation && PointsAt(relation, target))
                {
                    found.Add((model, field));
                }
            }
        }

        return found;
    }

    /// <summary>Renames a model, and makes its relations and proxies follow.</summary>
    public void Rename(ModelKey from, ModelKey to)
    {
        foreach (var (model, field) in RelationsTo(from))
        {
            if (field.Relation is { } relation && relation.Target == from)
            {
                Set(this[model.Key].WithField(field.Name, field with { Relation = relation with { Target = to } }));
            }
        }

        foreach (var proxy in _models.Values.OfType<Model>().Where(model => model.ProxyOf == from).ToList())
        {
            Set(proxy with { ProxyOf = to });
        }

        var renamed = this[from] with { Key = to };
        Remove(from);
        Set(renamed);
    }

    private bool PointsAt(Relation relation, ModelKey target) =>
        relation.Target == target || _models.GetValueOrDefault(relation.Target)?.ProxyOf == target;

    // A removed model keeps its entry, because taking one out of an ordered dictionary moves all the others.
    private void Replace(ModelKey key, Model? model)
    {
        _undoLog?.Add((key, _models.GetValueOrDefault(key)));
        _models[key] = model;
    }
}
