using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Layouts.Liquibase;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>Shapes the file that a <c>sqlFile</c>, <c>createView</c> or <c>createProcedure</c> names.</summary>
internal sealed class SqlFileShape(
    ChangelogNode changeSet,
    ChangelogNode change,
    ChangelogScope scope,
    bool isConditional
)
{
    public void Apply(ScriptBuilder script)
    {
        new ChangeSetOptions(name => change[name] ?? changeSet[name]).AddSection(script, script.Whole);
        script.Sections[^1] = script.Sections[^1] with { IsConditional = isConditional };

        var expander = new Expander(scope.Properties.ValueOf);
        var names = Names.Of(changeSet, scope.Changelog);
        try
        {
            AddOpening(script, new Element(change, expander, names));
        }
        catch (UnreadableChangeException error)
        {
            script.Blank(script.Whole);
            script.AddOpaqueStep(offset: 0, error.Message);
        }

        if (new SqlModifiers(new Element(changeSet, expander, names)).AreAny)
        {
            script.AddOpaqueStep(offset: 0, "modifySql edits the statements of this file");
        }

        script.HasUnresolvedPlaceholders |= expander.HasUsedStandIn;
    }

    private static void AddOpening(ScriptBuilder script, Element element)
    {
        // In Latin-1, offsets in the text are those in the file.
        var (opening, replacedLength) = SqlChanges.OpeningOf(element, Encoding.Latin1.GetString(script.Text));
        if (opening != "")
        {
            script.Blank(new TextSpan(0, replacedLength));
            script.Replace(new TextSpan(0, 0), opening);
        }
    }
}
