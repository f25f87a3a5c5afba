using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Makes and changes enums, domains and composite types.</summary>
internal static class UserTypeChanges
{
    public static void Apply(WritableStep step)
    {
        var catalog = step.Catalog;
        switch (step.Operation)
        {
            case CreateType create:
                AddType(catalog, create);
                break;
            case AttributeOperation or SetRowType:
                CompositeChanges.Apply(step);
                break;
            case CascadeFromUnlisted drop:
                TypeDependencies.Cascade(step, drop);
                break;
            case AddEnumLabel add when catalog.FindType(add.Type) is EnumType type:
                AddLabel(step, type, add);
                break;
            case RenameEnumLabel rename when catalog.FindType(rename.Type) is EnumType type:
                RenameLabel(step.Rows, type, rename);
                break;
            case SetDomainNotNull set when catalog.FindType(set.Domain) is Domain domain:
                domain.NotNull = set.NotNull;
                break;
            case SetDomainDefault set when catalog.FindType(set.Domain) is Domain domain:
                domain.Default = BindDomainDefault(set.Default);
                DomainDependencies.NoteDefault(catalog, domain);
                break;
            case AddDomainCheck add when catalog.FindType(add.Domain) is Domain domain:
                domain.AddCheck(add.Constraint);
                DomainDependencies.NoteCheck(catalog, domain, add.Constraint);
                break;
            case DropDomainCheck drop when catalog.FindType(drop.Domain) is Domain domain:
                DropCheck(step.Rows, domain, drop.Name);
                DomainDependencies.ForgetCheck(domain, drop.Name);
                break;
        }
    }

    private static void AddType(Catalog catalog, CreateType create)
    {
        var type = NewType(catalog, create);
        if (TypeDependencies.FoundationOf(catalog, create) is { } foundation)
        {
            type.DependOn(foundation);
        }

        catalog.Add(type);
        if (type is Domain domain && create is CreateDomain definition)
        {
            DomainDependencies.NoteDefault(catalog, domain);
            foreach (var check in definition.Checks)
            {
                DomainDependencies.NoteCheck(catalog, domain, check);
            }
        }
    }

    private static UserType NewType(Catalog catalog, CreateType create)
    {
        var schema = catalog.EnsureSchemaFor(create.Name);
        var name = create.Name.Name;
        return create switch
        {
            CreateEnum values => new EnumType(schema, name, values.Labels),
            CreateDomain { Definition.Type: { } baseType } domain => NewDomain(
                schema,
                domain,
                catalog.Resolve(baseType)
            ),
            CreateOtherType other => new UserType(schema, name) { Attributes = other.Attributes },
            _ => new UserType(schema, name),
        };
    }

    private static Domain NewDomain(Schema schema, CreateDomain create, SqlType baseType)
    {
        var domain = new Domain(schema, create.Name.Name, baseType)
        {
            NotNull = create.Definition.IsRequired,
            Default = BindDomainDefault(create.Definition.Default) ?? baseType.Default,
        };
        foreach (var check in create.Checks)
        {
            domain.AddCheck(check);
        }

        return domain;
    }

    private static BoundExpr? BindDomainDefault(WrittenExpr? written) =>
        written is null ? null : new BoundExpr(written, Columns: []);

    private static void DropCheck(RowFacts rows, Domain domain, string name)
    {
        var check = domain.Checks.GetValueOrDefault(name);
        domain.RemoveCheck(name);
        if (check is null)
        {
            return;
        }

        // Until the deploy ends or the rows change, they still pass the check.
        foreach (var column in domain.ScalarColumns)
        {
            rows.Note(column.Table, group => group.Assuming(DomainChecks.Accept(rows, [check], column, group)));
        }
    }

    private static void AddLabel(WritableStep step, EnumType type, AddEnumLabel add)
    {
        if (type.Labels.Contains(add.Label))
        {
            return;
        }

        // The rows cannot hold the new label yet, so their values are worked out before it is added.
        foreach (var column in type.Columns)
        {
            step.Rows.Change(column.Table, group => group.With(column, group[column]));
        }

        type.AddLabel(add.Label, add.Neighbor, add.IsAfter);
        step.Database.Deploy.AddedLabels.Add((type, add.Label));

        var isSurelyNew = !add.IfNotExists || step.Catalog.IsCertain(type);
        if (isSurelyNew)
        {
            step.Database.Transaction.NewLabels.Add((type, add.Label));
        }
    }

    private static void RenameLabel(RowFacts rows, EnumType type, RenameEnumLabel rename)
    {
        if (!type.Labels.Contains(rename.Label))
        {
            return;
        }

        foreach (var column in type.Columns)
        {
            rows.Change(column.Table, group => group.With(column, Relabeled(group[column], rename)));
            RelabelBounds(column, rename);
            if (column.Default is { Value.Tree.WithoutCasts: Literal label } && label.Value == rename.Label)
            {
                column.Default.Value = BoundExpr.Text(rename.NewLabel);
            }
        }

        type.RenameLabel(rename.Label, rename.NewLabel);
    }

    private static void RelabelBounds(Column column, RenameEnumLabel rename)
    {
        if (column.Table.PartitionKey?.Parts is not [var part] || part.Column != column)
        {
            return;
        }

        foreach (var partition in column.Table.Children)
        {
            partition.Bound = partition.Bound switch
            {
                ListBound list => new ListBound(Relabel(list.Values)),
                RangeBound range => new RangeBound(Relabel(range.From), Relabel(range.To)),
                var other => other,
            };
        }

        List<Expr> Relabel(IReadOnlyList<Expr> values) =>
            [.. values.Select(value => IsOldLabel(value) ? new Literal(LiteralKind.Text, rename.NewLabel) : value)];

        bool IsOldLabel(Expr value) => value.WithoutCasts == new Literal(LiteralKind.Text, rename.Label);
    }

    private static Term Relabeled(Term value, RenameEnumLabel rename)
    {
        var hasOldLabel = Terms.Compare(value, Constant.Of(rename.Label), sign: 0) ?? Constant.False;
        return Terms.If(hasOldLabel, Constant.Of(rename.NewLabel), value);
    }
}
