using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>The body of a <c>with</c>, which a context manager of the project runs where it yields.</summary>
internal sealed class WithBody(Branches branches, Action<Value> run) : HostValue("with")
{
    private Jump _jump;
    private Value _returned = Null;

    // A return in the body does not end the context manager, so it waits until that has finished.
    public override Value Call(Invocation call)
    {
        run(call.Arguments[0] ?? Null);
        _jump = branches.Jump;
        _returned = branches.Returned;
        branches.Jump = Jump.None;
        return Null;
    }

    public void ResumeJump()
    {
        if (_jump != Jump.None)
        {
            branches.Jump = _jump;
            branches.Returned = _returned;
        }
    }
}
