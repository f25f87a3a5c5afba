using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Records the functions that a domain's default and CHECKs call.</summary>
internal static class DomainDependencies
{
    /// <summary>CASCADE drops the whole domain with a function of its default.</summary>
    public static void NoteDefault(Catalog catalog, Domain domain)
    {
        domain.Release(static used => used is Routine);
        domain.DependOn(domain.Default.Needs(catalog).OfType<Routine>());
    }

    /// <summary>CASCADE drops only the CHECK with a function that it calls.</summary>
    public static void NoteCheck(Catalog catalog, Domain domain, AddConstraint added)
    {
        var name = domain.Checks.Keys.FirstOrDefault(key => ReferenceEquals(domain.Checks[key], added.Check));
        if (name is null || added.Check is null)
        {
            return;
        }

        var check = catalog.Stamp(new DomainCheck(domain, name));
        check.DependOn(domain, automatically: true);
        check.DependOn(new BoundExpr(added.Check, Columns: []).Needs(catalog).OfType<Routine>());
    }

    public static void ForgetCheck(Domain domain, string name)
    {
        var checks = domain.Dependents.Select(dependency => dependency.Dependent).OfType<DomainCheck>().ToList();
        if (checks.Find(check => check.Name == name) is { } dropped)
        {
            dropped.Drop();
            return;
        }

        // Renames of these constraints are not followed, so any of them may be the one.
        foreach (var check in checks)
        {
            check.IsDoubtful = true;
        }
    }

    private sealed class DomainCheck(Domain domain, string name) : CatalogObject(name)
    {
        public override string Description => $"constraint {Name} of domain {domain.DisplayName}";

        protected override void Unlink() => domain.RemoveCheck(Name);
    }
}
