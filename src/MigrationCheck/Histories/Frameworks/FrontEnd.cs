using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>
/// Acts out a framework for one migration: it answers the calls that the code makes, and writes the SQL that the
/// framework would send for them.
/// </summary>
internal abstract class FrontEnd : ICodeHost
{
    protected FrontEnd(Translation translation)
    {
        Translation = translation;
        Code = new Evaluator(translation.File, this, translation.Modules);
        Output = new SqlOutput(translation.File, Code);
    }

    public Translation Translation { get; }

    public Evaluator Code { get; }

    public SqlOutput Output { get; }

    /// <summary>False while the top level of the file is evaluated, which only defines things.</summary>
    protected bool IsRunning { get; private set; }

    public MigrationScript Translate()
    {
        var file = Translation.File;
        if (file.Problem is var (offset, reason))
        {
            Output.Unknown(new Place(file, new(offset, offset)), $"the code {reason}", Reach.Everything);
            return Output.Build();
        }

        try
        {
            var module = Evaluator.NewModule(file);
            Code.Run(module);
            NoteThrow();
            IsRunning = true;
            Run(module);
            NoteThrow();
        }
        catch (CodeLimitException limit)
        {
            Output.Unknown(Code.Place, $"the code {limit.Message}", Reach.Everything);
        }

        return Output.Build();
    }

    public virtual Value? Read(Reference reference) => null;

    public virtual Value? Call(Invocation call) => null;

    public Value CallUnknown(Invocation call)
    {
        if (ReachOf(call) is { } reach)
        {
            Output.Unknown(call.Place, $"a call of {UnknownCalls.NameOf(call)}", reach);
        }

        return call;
    }

    /// <summary>Runs the forward direction of the migration, whose file has been evaluated.</summary>
    protected abstract void Run(ModuleValue module);

    /// <summary>What a call that nothing knows may do to the database. Null when it is harmless.</summary>
    protected virtual Reach? ReachOf(Invocation call)
    {
        if (UnknownCalls.IsHarmless(call))
        {
            return null;
        }

        if (UnknownCalls.IsGivenDatabase(call))
        {
            return Reach.Everything;
        }

        // Code without the migration's own connection is taken for model code.
        return IsRunning ? Reach.Rows : null;
    }

    private void NoteThrow()
    {
        if (Code.Branches.Jump == Jump.Throw)
        {
            Output.Unknown(Code.Place, "the code raises an error here, and what follows is not read", Reach.Everything);
        }

        Code.Branches.Jump = Jump.None;
    }
}
