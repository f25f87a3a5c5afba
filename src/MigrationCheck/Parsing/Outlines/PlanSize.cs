using MigrationCheck.Parsing.Native;
using Widths = System.Collections.Generic.Dictionary<string, double>;

namespace MigrationCheck.Parsing.Outlines;

/// <summary>
/// How many references to columns a query has once PostgreSQL has merged its subqueries. The planner copies a
/// subquery's expression to every place that reads it, so each level of <c>SELECT a + a AS a FROM (...)</c> doubles the
/// plan. A column's width is the number of references that it stands for.
/// </summary>
internal sealed class PlanSize
{
    // The width under this name holds for every column, as it is that of an output whose name is not known.
    private const string AnyName = "";

    private double _total;

    public static double Of(Node statement)
    {
        var size = new PlanSize();
        size.Count(statement, []);
        return size._total;
    }

    private static double Widest(Widths widths) => widths.Values.DefaultIfEmpty(1).Max();

    private static void Widen(Widths widths, string name, double width) =>
        widths[name] = Math.Max(width, widths.GetValueOrDefault(name));

    private static string? ColumnName(Node column) =>
        column["fields"u8].Strings() is [.., not "" and var name] ? name : null;

    private static double WidthOf(Node column, Widths scope)
    {
        var own = ColumnName(column) is { } name ? scope.GetValueOrDefault(name, 1) : Widest(scope);
        return Math.Max(own, scope.GetValueOrDefault(AnyName));
    }

    /// <summary>How often the left operand is copied: <c>a BETWEEN b AND c</c> is two comparisons.</summary>
    private static int Copies(Node operation)
    {
        var kind = operation["kind"u8].Text;
        if (kind == "AEXPR_IN")
        {
            var items = operation["rexpr"u8].Items.Map(item => item.Kind);
            return 1 + items.Count(item => item != "A_Const");
        }

        return kind.Contains("BETWEEN", StringComparison.Ordinal) ? 2 : 1;
    }

    private double Count(Node node, Widths scope)
    {
        switch (node.Key)
        {
            case "ColumnRef":
                return WidthOf(node, scope);
            case "SelectStmt":
                var before = _total;
                Outputs(node, scope);
                return _total - before;
            case "A_Expr":
                var operands = (Copies(node) * Count(node["lexpr"u8], scope)) + Count(node["rexpr"u8], scope);
                var isSymmetric = node["kind"u8].Text.EndsWith("_SYM", StringComparison.Ordinal);
                return Math.Max(1, isSymmetric ? 2 * operands : operands);
            default:
                return node.Map(child => Count(child, scope)).Sum();
        }
    }

    /// <summary>Adds an expression to the total. Its subqueries, which add themselves, count only once.</summary>
    private double Add(Node expression, Widths scope)
    {
        var before = _total;
        var size = Count(expression, scope);
        _total = before + size;
        return size;
    }

    private Widths Outputs(Node select, Widths outer)
    {
        var scope = new Widths(outer);
        AddSources(select["withClause"u8], scope, outer);
        AddSources(select["fromClause"u8], scope, new Widths(scope));

        var outputs = new Widths();
        foreach (var part in select)
        {
            switch (part.Key)
            {
                case "withClause" or "fromClause":
                    break;
                case "larg" or "rarg":
                    Widen(outputs, AnyName, Widest(Outputs(part, scope)));
                    break;
                case "valuesLists":
                    Widen(outputs, AnyName, Add(part, scope));
                    break;
                case "targetList":
                    foreach (var target in part.Map(item => item.Unwrapped))
                    {
                        var value = target["val"u8];
                        var name = target["name"u8].OptionalText ?? ColumnName(value["ColumnRef"u8]) ?? AnyName;
                        Widen(outputs, name, Add(value, scope));
                    }

                    break;
                default:
                    Add(part, scope);
                    break;
            }
        }

        return outputs;
    }

    /// <param name="outer">What a subquery sees, unless it is LATERAL or a WITH query.</param>
    private void AddSources(Node sources, Widths scope, Widths outer)
    {
        foreach (var source in sources)
        {
            switch (source.Key)
            {
                case "RangeSubselect":
                    var visible = source["lateral"u8].IsTrue ? scope : outer;
                    AddSource(Outputs(source["subquery"u8].Unwrapped, visible), source["alias"u8]["colnames"u8], scope);
                    break;
                case "CommonTableExpr":
                    AddSource(Outputs(source["ctequery"u8].Unwrapped, scope), source["aliascolnames"u8], scope);
                    break;
                case "quals":
                    Add(source, scope);
                    break;
                case "colnames":
                    AddSource(new Widths(scope), source, scope);
                    break;
                default:
                    AddSources(source, scope, outer);
                    break;
            }
        }
    }

    private static void AddSource(Widths outputs, Node newNames, Widths scope)
    {
        foreach (var (name, width) in outputs)
        {
            Widen(scope, newNames.Exists ? AnyName : name, width);
        }
    }
}
