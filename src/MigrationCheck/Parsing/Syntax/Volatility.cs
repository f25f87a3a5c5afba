namespace MigrationCheck.Parsing.Syntax;

/// <summary>How far a result may change while the arguments stay the same, from least to most.</summary>
internal enum Volatility
{
    Immutable,
    Stable,
    Volatile,
}
