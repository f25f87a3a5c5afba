using System.Text;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Histories.Frameworks;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Imports;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Languages;

/// <summary>Evaluates code under the smallest framework: it calls <c>up</c>, and <c>run(sql)</c> sends SQL.</summary>
internal static class Evaluated
{
    public static MigrationScript Script(string name, string code, params (string Path, string? Text)[] otherFiles)
    {
        var path = $"app/migrations/{name}";
        var index = new FileIndex(new MemoryTree().With([(path, code), .. otherFiles]), TreeLocation.Top);
        var files = CodeFiles.Of(index);
        var translation = new Translation(new LayoutStep(path, "1"), files.Parse(path), new Modules(files), null);
        return new Minimal(translation).Translate();
    }

    /// <summary>The steps in order: a statement, <c>?statement</c> if it is conditional, or <c>[reach]</c>.</summary>
    public static string Steps(string name, string code, params (string Path, string? Text)[] otherFiles)
    {
        var script = Script(name, code, otherFiles);
        var statements =
            from section in script.Sections
            from span in StatementSplitter.Split(script.Sql, section.Span)
            select (Offset: span.Start, Text: (section.IsConditional ? "?" : "") + script.Text(span));
        var unknown = script.OpaqueSteps.Select(step =>
            (step.Offset, Text: $"[{step.PartlyKnownSql ?? $"{step.Reach}"}]")
        );
        var inOrder = statements.Concat(unknown).OrderBy(step => step.Offset).Select(step => step.Text);
        return string.Join("; ", inOrder).Replace(TextValue.Hole, "_", StringComparison.Ordinal);
    }

    public static SourceFile Parse(Language language, string code) =>
        SourceFile.Parse("file", language, Encoding.UTF8.GetBytes(code));

    private sealed class Minimal(Translation translation) : FrontEnd(translation)
    {
        public override Value? Call(Invocation call)
        {
            if (call.Name != "run")
            {
                return null;
            }

            Output.SendRaw(call.Place, call.Arguments[0] ?? Value.Unknown);
            return Value.Unknown;
        }

        protected override void Run(ModuleValue module)
        {
            if (module.Scope["up"] is { } up)
            {
                Code.Call(up);
            }
        }
    }
}
