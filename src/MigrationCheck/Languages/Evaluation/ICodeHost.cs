using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>Answers for everything that the evaluated code uses but does not define.</summary>
internal interface ICodeHost
{
    /// <summary>The value of a name or member, such as the name of the dialect. Null leaves the reference.</summary>
    Value? Read(Reference reference);

    /// <summary>Asked first about a call. Null lets imports and built-in functions have their turn.</summary>
    Value? Call(Invocation call);

    /// <summary>Takes a call that nothing else knows.</summary>
    Value CallUnknown(Invocation call);
}
