using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>The hash from which Django and SQLAlchemy take some digits for the names that they generate.</summary>
internal static class NameHash
{
    [SuppressMessage("Security", "CA5351", Justification = "It only makes a name, and protects nothing.")]
    public static string Md5(string text) => Convert.ToHexStringLower(MD5.HashData(Encoding.UTF8.GetBytes(text)));
}
