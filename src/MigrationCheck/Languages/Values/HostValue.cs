namespace MigrationCheck.Languages.Values;

/// <summary>An object of a framework that a front end acts out, such as Knex's table builder.</summary>
/// <param name="name">How paths and messages name it.</param>
internal abstract class HostValue(string name) : Value
{
    public override string Path { get; } = name;

    /// <summary>Whether unknown code that is given this object could change the schema with it.</summary>
    public virtual bool ReachesDatabase => true;

    /// <summary>Reads a property. Null leaves a <see cref="Reference"/>, which may be called next.</summary>
    public virtual Value? Read(string member) => null;

    /// <summary>Takes an assignment to a property.</summary>
    public virtual void Write(string member, Value value) { }

    /// <summary>
    /// Runs a method, or the object itself when the call has no name. Null for one that is not known.
    /// </summary>
    public virtual Value? Call(Invocation call) => null;

    /// <summary>For a builder that does nothing before it is awaited.</summary>
    public virtual Value Await() => this;

    /// <summary>Begins a <c>with</c> block, and gives the value for its <c>as</c>.</summary>
    public virtual Value Enter() => this;

    /// <summary>Ends a <c>with</c> block.</summary>
    public virtual void Exit() { }
}
