using System.Runtime.CompilerServices;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>
/// Remembers which built-in overload was chosen for which types. A history compares two integers thousands of times,
/// and <c>=</c> has about a hundred overloads. Apart from the types, the choice depends only on the extensions.
/// </summary>
internal sealed class BuiltinChoices
{
    private static readonly ConditionalWeakTable<IReadOnlyCatalog, BuiltinChoices> ByCatalog = [];

    private readonly Dictionary<Invocation, Candidate?> _chosen = new(new SameNameAndTypes());
    private List<Extension> _extensions = [];

    /// <summary>The choices that hold for the catalog as it is now.</summary>
    public static BuiltinChoices Of(IReadOnlyCatalog catalog)
    {
        var choices = ByCatalog.GetValue(catalog, static _ => new BuiltinChoices());
        if (!catalog.Extensions.All.SequenceEqual(choices._extensions))
        {
            choices._extensions = [.. catalog.Extensions.All];
            choices._chosen.Clear();
        }

        return choices;
    }

    /// <summary>Whether nothing but the name and the types of the arguments decides among built-in overloads.</summary>
    public static bool CanHold(Invocation call) =>
        call.Name.Schema is null && !call.SpreadsArray && call.ArgumentNames.All(name => name is null);

    /// <param name="chosen">Null when the types were not known well enough to choose.</param>
    public bool TryRecall(Invocation call, out Candidate? chosen) => _chosen.TryGetValue(call, out chosen);

    public void Remember(Invocation call, Candidate? chosen) => _chosen[call] = chosen;

    private sealed class SameNameAndTypes : IEqualityComparer<Invocation>
    {
        public bool Equals(Invocation? x, Invocation? y)
        {
            if (x is null || y is null)
            {
                return false;
            }

            if (x.Name.Name != y.Name.Name || x.IsOperator != y.IsOperator || x.Arguments.Count != y.Arguments.Count)
            {
                return false;
            }

            for (var position = 0; position < x.Arguments.Count; position++)
            {
                if (KeyOf(x.Arguments[position].Type) != KeyOf(y.Arguments[position].Type))
                {
                    return false;
                }
            }

            return true;
        }

        public int GetHashCode(Invocation call)
        {
            var hash = new HashCode();
            hash.Add(call.Name.Name);
            for (var position = 0; position < call.Arguments.Count; position++)
            {
                hash.Add(call.Arguments[position].Type?.Name);
            }

            return hash.ToHashCode();
        }

        // Modifiers, such as the 20 of varchar(20), play no part in the choice.
        private static (string? Name, bool? IsArray, UserType? Definition) KeyOf(SqlType? type) =>
            (type?.Name, type?.IsArray, type?.Definition);
    }
}
