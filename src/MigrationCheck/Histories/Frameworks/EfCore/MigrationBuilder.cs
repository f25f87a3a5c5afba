using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>Takes the operations of a migration. Each is sent once its chain of annotations has ended.</summary>
internal sealed class MigrationBuilder(EfCoreFrontEnd frontEnd) : HostValue("migrationBuilder")
{
    private Operation? _pending;
    private bool _isPendingCertain;

    private SqlOutput Output => frontEnd.Output;

    public override Value? Call(Invocation call)
    {
        Flush();
        if (Signatures.Bind(call.Name, call.Arguments) is not { } arguments)
        {
            return null;
        }

        var operation = new Operation(call, arguments) { Finished = Flush };
        if (call.Name == "CreateTable")
        {
            new TableBuilder(operation, frontEnd.Code).Build();
        }

        _pending = operation;
        _isPendingCertain = frontEnd.Code.Branches.IsCertain;
        if (call.IsStatement)
        {
            Flush();
        }

        return operation;
    }

    /// <summary>Sends the operation that could still have got annotations.</summary>
    public void Flush()
    {
        if (_pending is not { } operation)
        {
            return;
        }

        _pending = null;
        operation.IsSent = true;
        if (!_isPendingCertain && frontEnd.Code.Branches.IsCertain)
        {
            frontEnd.Code.Branches.Perhaps(() => Send(operation));
        }
        else
        {
            Send(operation);
        }
    }

    public void SendSql(Place place, Value sql, bool suppressesTransaction)
    {
        var text = ScriptFiles.NameBehind(sql) is { } name ? ScriptFiles.Read(name, frontEnd.History.Root) : sql;
        InTransaction(!suppressesTransaction, () => Output.SendRaw(place, text));
    }

    private void Send(Operation operation)
    {
        var place = operation.Source.Place;
        if (operation.Kind == "Sql")
        {
            // Where that is not known, the statement is not blamed for a transaction.
            var suppresses = operation["suppressTransaction"] is { AsBool: not false };
            SendSql(place, operation["sql"] ?? Unknown, suppresses);
            return;
        }

        var statements = new OperationSql(frontEnd.History, frontEnd.HasModel).Of(operation);
        List<Operation> parts = [operation, .. operation.Columns.Values, .. operation.Constraints];
        if (parts.Exists(part => part.IsInDoubt))
        {
            Output.Unknown(place, $"{operation.Kind} with an argument that is not known", ReachOf(operation));
            return;
        }

        var isConcurrent = operation.Kind == "CreateIndex" && IndexSql.IsConcurrent(operation);
        InTransaction(!isConcurrent, () => statements.ForEach(sql => Output.Send(place, sql)));
        if (statements.Exists(sql => sql.Contains(MigrationScript.UnknownType, StringComparison.Ordinal)))
        {
            Output.Unknown(place, "the type of a column that has no type: argument", Reach.Nothing);
        }

        if (parts.SelectMany(part => part.UnusedAnnotations).FirstOrDefault() is { } annotation)
        {
            Output.Unknown(place, $"the annotation {annotation}", Reach.Nothing);
        }
    }

    private static Reach ReachOf(Operation operation) =>
        operation.Kind switch
        {
            "InsertData" or "UpdateData" or "DeleteData" => Reach.Rows,
            "CreateTable" or "CreateIndex" or "CreateSequence" => Reach.NewObjects,
            _ => Reach.Everything,
        };

    private void InTransaction(bool usesTransaction, Action send)
    {
        if (usesTransaction)
        {
            send();
            return;
        }

        var mode = Output.Transaction;
        Output.Commit();
        Output.Transaction = TransactionMode.None;
        send();
        Output.Commit();
        Output.Transaction = mode;
    }
}
