using MigrationCheck.Histories.Frameworks.Django.Editing;
using MigrationCheck.Histories.Frameworks.Django.Expressions;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Django.Models.DjangoNames;

namespace MigrationCheck.Histories.Frameworks.Django.Operations;

/// <summary>The operations on a model's indexes and constraints.</summary>
internal sealed class KeyOperations(Workbench bench)
{
    private KeyEditor Keys => bench.Editor.Keys;

    /// <summary>Reads <c>unique_together</c>, which is one group of fields or several. Null if unknown.</summary>
    public static List<IReadOnlyList<string>>? Groups(Value? value)
    {
        if (value is null || value.IsNull || value.AsList is [] || value.AsMap is { Entries.Count: 0 })
        {
            return [];
        }

        if (Construction.Strings(value) is { } onlyGroup)
        {
            return [onlyGroup];
        }

        var groups = value.AsList?.Select(Construction.Strings).ToList();
        return groups is null || groups.Contains(null) ? null : [.. groups.OfType<List<string>>()];
    }

    public void Add(Model model, Value? value, bool concurrently = false, bool skipsValidation = false)
    {
        if (value is null || DefinitionWriter.NameOf(value) is not { } name)
        {
            bench.GiveUp(model);
            return;
        }

        bench.State.Set(model with { Definitions = model.Definitions.SetItem(name, value) });
        bench.Sender.Database.DeclaredNames.Add(name);
        if (bench.Migrates(model))
        {
            var definition = bench.Editor.DefinitionOf(model, name, value);
            Keys.Add(bench.Tables.NameOf(model), definition, concurrently, skipsValidation);
        }
    }

    public void RemoveIndex(Model model, string name, bool concurrently = false)
    {
        Forget(model, name);
        if (bench.Migrates(model))
        {
            Keys.DropIndex(name, concurrently);
        }
    }

    public void RemoveConstraint(Model model, string name)
    {
        var made = DefinitionWriter.Read(model.Definitions.GetValueOrDefault(name));
        Forget(model, name);
        if (!bench.Migrates(model))
        {
            return;
        }

        if (made is not null && DefinitionWriter.IsIndex(made))
        {
            Keys.DropIndex(name);
            return;
        }

        var isUnseen = made is null && (model.IsPresumed || !bench.State.IsComplete);
        Keys.DropConstraint(bench.Tables.NameOf(model), new FoundKey(name, IsSure: !isUnseen));
        if (isUnseen)
        {
            Keys.DropIndex(name);
        }
    }

    public void Validate(Model model, string name)
    {
        if (bench.Migrates(model))
        {
            bench.Sender.Alter(bench.Tables.NameOf(model), $"VALIDATE CONSTRAINT {Quote(name)}");
        }
    }

    public void RenameIndex(Model model, string newName, Construction operation)
    {
        var oldName = operation[2, "old_name"]?.AsString;
        if (Construction.Strings(operation[3, "old_fields"]) is { } fields)
        {
            var columns = bench.Editor.ColumnNames(model, fields);
            oldName = Keys.FindTogether(bench.Tables.NameOf(model), KeyKind.Index, columns)?.Name;
            bench.State.Set(model with { IndexTogether = Without(model.IndexTogether, [fields]) });
        }
        else if (oldName is not null && model.Definitions.GetValueOrDefault(oldName) is { } definition)
        {
            bench.State.Set(
                model with
                {
                    Definitions = model.Definitions.Remove(oldName).SetItem(newName, definition),
                }
            );
        }

        bench.Sender.Database.DeclaredNames.Add(newName);
        if (!bench.Migrates(model) || oldName == newName)
        {
            return;
        }

        var isSure = bench.Sender.Database.IsComplete(bench.Tables.NameOf(model));
        bench.Sender.Send(
            $"ALTER INDEX {(isSure ? "" : "IF EXISTS ")}{Quote(oldName ?? Sender.Hole)} RENAME TO {Quote(newName)}"
        );
    }

    /// <param name="kind">Tells <c>unique_together</c> from <c>index_together</c>.</param>
    public void ChangeTogether(Model model, KeyKind kind, Value? value)
    {
        if (Groups(value) is not { } groups)
        {
            bench.GiveUp(model);
            return;
        }

        var isUnique = kind == KeyKind.Unique;
        bench.State.Set(isUnique ? model with { UniqueTogether = groups } : model with { IndexTogether = groups });
        if (bench.Migrates(model))
        {
            SendTogether(model, kind, isUnique ? model.UniqueTogether : model.IndexTogether, groups);
        }
    }

    public void SendTogether(
        Model model,
        KeyKind kind,
        IReadOnlyList<IReadOnlyList<string>> before,
        IReadOnlyList<IReadOnlyList<string>> after
    )
    {
        var table = bench.Tables.NameOf(model);
        foreach (var group in Without(before, after))
        {
            if (Keys.FindTogether(table, kind, bench.Editor.ColumnNames(model, group)) is { } key)
            {
                Keys.Drop(table, kind, key);
            }
        }

        foreach (var columns in Without(after, before).Select(group => bench.Editor.ColumnNames(model, group)))
        {
            if (kind == KeyKind.Unique)
            {
                Keys.AddUnique(table, columns);
            }
            else
            {
                Keys.AddIndex(table, columns, "_idx");
            }
        }
    }

    private void Forget(Model model, string name)
    {
        bench.State.Set(model with { Definitions = model.Definitions.Remove(name) });
        bench.Sender.Database.DeclaredNames.Remove(name);
    }

    private static List<IReadOnlyList<string>> Without(
        IReadOnlyList<IReadOnlyList<string>> groups,
        IReadOnlyList<IReadOnlyList<string>> others
    ) => [.. groups.ExceptBy(others.Select(group => string.Join(' ', group)), group => string.Join(' ', group))];
}
