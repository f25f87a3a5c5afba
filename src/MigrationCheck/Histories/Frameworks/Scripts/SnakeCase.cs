using System.Text;

namespace MigrationCheck.Histories.Frameworks.Scripts;

internal static class SnakeCase
{
    /// <summary>As Objection and Kysely map names by default: <c>ownerID</c> becomes <c>owner_id</c>.</summary>
    public static string Of(string name)
    {
        var mapped = new StringBuilder();
        for (var i = 0; i < name.Length; i++)
        {
            var startsWord = i > 0 && char.IsUpper(name[i]) && !char.IsUpper(name[i - 1]);
            mapped.Append(startsWord ? "_" : "").Append(char.ToLowerInvariant(name[i]));
        }

        return mapped.ToString();
    }
}
