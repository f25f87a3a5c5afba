using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation.Builtins;

/// <summary>The built-in functions that depend on where they are called.</summary>
internal static class ScopeFunctions
{
    public static Value? Call(Evaluator code, string name, Arguments arguments, Scope scope)
    {
        switch (name)
        {
            case "require" or "import" when scope.File.Language == Language.JavaScript:
                return arguments[0]?.AsString is { } module
                    ? code.Modules.Import(scope, module, name: null)
                    : Value.Unknown;
            case "include" or "extend" or "prepend" when scope[NameForm.Super] is ClassValue type:
                type.Bases.AddRange(arguments.Positional);
                return Value.Null;
            case "block_given?":
                return Value.Of(!code.Members.ReadName(NameForm.Block, scope).IsNull);
            case "lambda" or "proc":
                return arguments.Block;
            case "private" or "public" or "protected" or "module_function" or "private_constant":
                return Value.Null;
            default:
                return null;
        }
    }
}
