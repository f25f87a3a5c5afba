using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates one subcommand of ALTER TABLE.</summary>
/// <param name="text">The subcommand as it is written.</param>
internal readonly struct SubcommandTranslator(TranslationContext context, TableName table, Node command, SqlText text)
{
    /// <summary>The column, constraint or trigger that the subcommand is about; empty when there is none.</summary>
    private string Name => command["name"u8].Text;

    /// <summary>What the subcommand adds or sets, as a wrapped node.</summary>
    private Node Definition => command["def"u8];

    /// <summary>The subcommand has IF EXISTS or IF NOT EXISTS.</summary>
    private bool IsConditional => command["missing_ok"u8].IsTrue;

    private bool Cascades => command["behavior"u8].Is("DROP_CASCADE"u8);

    public void AddTo(List<Operation> operations)
    {
        var subtype = command["subtype"u8].Text;
        if (subtype == "AT_AddColumn")
        {
            AddColumnTo(operations);
        }
        else
        {
            operations.Add(Translate(subtype) with { Text = text });
        }

        if (subtype is "AT_AddOf" or "AT_DropOf")
        {
            operations.Add(new SetRowType(table.Name, NameReader.OptionalType(Definition.Unwrapped)?.Name));
        }

        if (subtype == "AT_SetIdentity" && OptionReader.Find(Definition.Items, "restart"u8).Exists)
        {
            operations.Add(new RestartSequence(OtherExpr.Unknown));
        }
    }

    private static bool IsColumnSetting(string subtype) =>
        subtype is "AT_SetStatistics" or "AT_SetOptions" or "AT_ResetOptions" or "AT_SetStorage" or "AT_SetCompression";

    private static LockLevel LockOf(string subtype) =>
        subtype switch
        {
            "AT_SetRelOptions" or "AT_ResetRelOptions" or "AT_ClusterOn" or "AT_DropCluster" => LockLevel.Weak,
            "AT_SetStatistics" or "AT_SetOptions" or "AT_ResetOptions" => LockLevel.Weak,
            "AT_DetachPartitionFinalize" => LockLevel.Weak,
            "AT_EnableReplicaTrig" => LockLevel.BlocksWrites,
            _ => LockLevel.BlocksReads,
        };

    private void AddColumnTo(List<Operation> operations)
    {
        var constraints = new List<AddConstraint>();
        var column = ColumnTranslator.Translate(context, Definition.Unwrapped, table, constraints);
        var addColumn = new AddColumn(table, column, IfNotExists: IsConditional) { Text = text };
        operations.Add(addColumn);
        foreach (var constraint in ConstraintTranslator.WithoutRepeatedKeys(constraints))
        {
            operations.Add(constraint with { DeclaredIn = addColumn });
        }
    }

    private Operation Translate(string subtype) =>
        subtype switch
        {
            "AT_AddConstraint" => ConstraintTranslator.Translate(context, Definition.Unwrapped, table),
            "AT_DropConstraint" => new DropConstraint(table, Name, IfExists: IsConditional, Cascades),
            "AT_ValidateConstraint" => new ValidateConstraint(table, Name),
            "AT_AlterConstraint" => AlterConstraint(),

            "AT_DropColumn" => new DropColumn(table, Name, IfExists: IsConditional, Cascades),
            "AT_SetNotNull" => new SetNotNull(table, Name),
            "AT_DropNotNull" => new DropNotNull(table, Name),
            "AT_ColumnDefault" => SetOrDropDefault(),
            "AT_SetExpression" => SetExpression(),
            "AT_DropExpression" => DropExpression(),
            "AT_AddIdentity" or "AT_DropIdentity" => AddOrDropIdentity(),
            "AT_SetIdentity" => ChangeIdentity(),
            "AT_AlterColumnType" => AlterColumnType(),

            "AT_EnableTrig" or "AT_EnableAlwaysTrig" => SwitchTriggers(isEnabled: true),
            "AT_EnableTrigAll" or "AT_EnableTrigUser" => SwitchTriggers(isEnabled: true),
            "AT_DisableTrig" or "AT_DisableTrigAll" or "AT_DisableTrigUser" => SwitchTriggers(isEnabled: false),

            "AT_SetLogged" => new RewriteTable(table, "SET LOGGED") { MakesUnlogged = false },
            "AT_SetUnLogged" => new RewriteTable(table, "SET UNLOGGED") { MakesUnlogged = true },
            "AT_SetTableSpace" => new RewriteTable(table, "SET TABLESPACE"),

            "AT_AddInherit" => ChangeInheritance(attach: true),
            "AT_DropInherit" => ChangeInheritance(attach: false),
            "AT_AttachPartition" => ChangePartition(attach: true),
            "AT_DetachPartition" => ChangePartition(attach: false),

            // SET STATISTICS may give a column's number in place of its name.
            _ when IsColumnSetting(subtype) && Name != "" => new UseColumn(table, Name, LockOf(subtype)),
            _ => new UseTable(table, LockOf(subtype)),
        };

    // Making a constraint ENFORCED checks the existing rows, as VALIDATE CONSTRAINT does.
    private Operation AlterConstraint()
    {
        var change = Definition.Unwrapped;
        if (change["alterEnforceability"u8].IsTrue && change["is_enforced"u8].IsTrue)
        {
            return new ValidateConstraint(table, change["conname"u8].Text);
        }

        var use = new UseTable(table, LockLevel.BlocksReads);
        return change["alterDeferrability"u8].IsTrue
            ? use with
            {
                NewDeferral = (change["conname"u8].Text, ConstraintTranslator.DeferralOf(change)),
            }
            : use;
    }

    private SetDefault SetOrDropDefault() =>
        new(table, Name, context.WrittenExpression(Definition, text.After("default"u8)));

    private SetGenerated SetExpression()
    {
        context.RequireVersion(17, "SET EXPRESSION");
        return new SetGenerated(table, Name, context.WrittenExpression(Definition, text.Parenthesized()));
    }

    private SetGenerated DropExpression()
    {
        context.RequireVersion(13, "DROP EXPRESSION");
        return new SetGenerated(table, Name, Expression: null);
    }

    private SetIdentity AddOrDropIdentity()
    {
        var sequence = ColumnTranslator.IdentitySequence(Definition.Unwrapped);
        return new SetIdentity(table, Name, IsIdentity: Definition.Exists, sequence)
        {
            IsAlways = ColumnTranslator.IsAlways(Definition.Unwrapped),
        };
    }

    private UseColumn ChangeIdentity()
    {
        // The parser gives the code of a letter: a for ALWAYS, and d for BY DEFAULT.
        var generated = OptionReader.Value(Definition.Items, "generated"u8);
        return new UseColumn(table, Name, LockLevel.BlocksReads)
        {
            MakesIdentityAlways = generated.Exists ? generated.Unwrapped.First.Integer == 'a' : null,
        };
    }

    private AlterType AlterColumnType()
    {
        var column = Definition.Unwrapped;

        // The parser keeps the USING expression in the place of the column's default.
        var usingExpression = context.WrittenExpression(column["raw_default"u8], text.After("using"u8));
        return new AlterType(table, Name, NameReader.Type(column["typeName"u8]), usingExpression);
    }

    private EnableTrigger SwitchTriggers(bool isEnabled) =>
        new(table, command["name"u8].OptionalText, isEnabled)
        {
            IncludesInternal = command["subtype"u8].Text is "AT_EnableTrigAll" or "AT_DisableTrigAll",
        };

    private SetParent ChangeInheritance(bool attach) =>
        new(table, NameReader.Relation(Definition.Unwrapped), IsPartition: false, attach);

    private SetParent ChangePartition(bool attach)
    {
        var partition = Definition.Unwrapped;
        if (partition["concurrent"u8].IsTrue)
        {
            context.RequireVersion(14, "DETACH PARTITION CONCURRENTLY");
            context.Add(new NeedsAutocommit("DETACH PARTITION CONCURRENTLY"));
        }

        return new SetParent(table, NameReader.Relation(partition["name"u8]), IsPartition: true, attach)
        {
            Bound = PartitionTranslator.Bound(context, partition["bound"u8]),
            Concurrently = partition["concurrent"u8].IsTrue,
        };
    }
}
