using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>What the two lambdas of <c>CreateTable</c> are given. It adds their parts to the operation.</summary>
internal sealed class TableBuilder(Operation table, Evaluator code) : HostValue("table")
{
    public void Build()
    {
        table.Methods = Call;
        var columns = table["column"] is FunctionValue define ? code.Call(define, this).AsMap : null;
        table.IsInDoubt |= columns is null;
        foreach (var (property, value) in columns?.Entries ?? [])
        {
            if (value is not Operation column)
            {
                table.IsInDoubt = true;
                continue;
            }

            column.Arguments.Entries["name"] = column["name"] ?? Of(property);
            table.Columns[property] = column;
        }

        if (table["constraints"] is { } constraints)
        {
            code.Call(constraints, this);
        }
    }

    public override Value? Call(Invocation call)
    {
        if (Signatures.Bind($"table.{call.Name}", call.Arguments) is not { } arguments)
        {
            table.IsInDoubt = true;
            return null;
        }

        var part = new Operation(call, arguments);
        if (call.Name == "Column")
        {
            return part;
        }

        if (part["column"] is FunctionValue selector)
        {
            arguments.Entries["column"] = Select(selector);
        }

        table.Constraints.Add(part);
        return part;
    }

    /// <summary>The names of the columns that <c>x => x.Id</c> or <c>x => new { x.A, x.B }</c> picks.</summary>
    private Value Select(FunctionValue selector)
    {
        var row = new MapValue { IsPartial = true };
        foreach (var (property, column) in table.Columns)
        {
            row.Entries[property] = column["name"] ?? Unknown;
        }

        var picked = code.Call(selector, row);
        return picked.AsMap is { } several ? new ListValue(several.Entries.Values) : picked;
    }
}
