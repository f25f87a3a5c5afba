using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Rules.TypeMismatches;

namespace MigrationCheck.Rules.Bodies;

/// <summary>The body of a new routine, where PostgreSQL looks at it while it creates the routine.</summary>
internal sealed class CheckedBody
{
    private readonly Step _step;

    private CheckedBody(Step step, CreateRoutine routine, bool isSql)
    {
        _step = step;
        Routine = routine;
        IsSql = isSql;
    }

    public CreateRoutine Routine { get; }

    /// <summary>Otherwise it is written in PL/pgSQL.</summary>
    public bool IsSql { get; }

    public IReadOnlyList<Statement> Statements => Routine.Body.Value ?? [];

    /// <summary>An earlier migration on the same connection may have turned the check off.</summary>
    public bool MayGoUnchecked => IsQuoted && _step.Database.Transaction.MayInheritSkippedBodyChecks;

    /// <summary>The routine's own search path, if the body is read under it.</summary>
    public IReadOnlyList<string>? OwnSchemas => IsQuoted ? Routine.SearchPath?.Where(IsOrdinarySchema).ToList() : null;

    /// <summary>PostgreSQL resolves its names, which it does not in PL/pgSQL or a polymorphic function.</summary>
    public bool IsResolved => IsSql && !Routine.Parameters.Any(IsPolymorphic) && SyntaxError is null;

    /// <summary>The queries and writes whose names PostgreSQL resolves.</summary>
    public IEnumerable<Operation> Queries => IsResolved ? Statements.SelectMany(StepTyping.QueriesOf) : [];

    /// <summary>The first error of the parser, if any.</summary>
    public SyntaxError? SyntaxError
    {
        get
        {
            // The parser accepts or rejects PL/pgSQL as a whole, and then the error stands for the definition.
            var parts = IsSql ? Statements : Statements.Where(part => part.Text == Routine.QuotedDefinition);
            return parts.SelectMany(part => part.Operations).OfType<SyntaxError>().FirstOrDefault();
        }
    }

    /// <summary>The catalog finds what the body's names mean, so that it can be typed.</summary>
    public bool CanBeTyped => IsResolved && SharesSearchPath && !CallsItself;

    /// <summary>Its own search path has a schema that the session's lacks.</summary>
    public bool SearchesOtherSchemas => OwnSchemas is { } own && own.Except(SessionSchemas).Any();

    private List<string?> SessionSchemas
    {
        get
        {
            var unqualified = new QualifiedName(Schema: null, Routine.Name.Name);
            return [.. _step.Catalog.SchemasSearchedFor(unqualified).Select(schema => schema?.Name)];
        }
    }

    private bool IsQuoted => Routine.QuotedDefinition is not null;

    private bool SharesSearchPath
    {
        get
        {
            if (OwnSchemas is not { Count: > 0 } own)
            {
                return true;
            }

            var current = SessionSchemas;
            return own.Take(current.Count).SequenceEqual(current);
        }
    }

    // A quoted body is checked once the routine exists, which in the catalog it does not yet.
    private bool CallsItself =>
        Statements.AllOperations().OfType<CallRoutine>().Any(call => call.Call.Function.Name == Routine.Name.Name);

    /// <summary>Null unless the step creates a routine whose body is checked.</summary>
    public static CheckedBody? Of(Step step)
    {
        var isAsWritten = !step.Frame.IsGuarded && !step.Site.Script.HasUnresolvedPlaceholders;
        if (step.Operation is not CreateRoutine routine || !isAsWritten)
        {
            return null;
        }

        if (routine.QuotedDefinition is not { } definition)
        {
            return new CheckedBody(step, routine, isSql: true);
        }

        if (step.Database.Transaction.SkipsBodyChecks)
        {
            return null;
        }

        var language = LanguageOf(definition);
        return language is "sql" or "plpgsql" ? new CheckedBody(step, routine, isSql: language == "sql") : null;
    }

    public static string Describe(CreateRoutine routine) =>
        $"{(routine.IsProcedure ? "procedure" : "function")} {routine.Name}";

    public static Target TargetOf(Step step, CreateRoutine routine) =>
        new(step.Catalog.SchemaFor(routine.Name).Name, Table: null) { Name = routine.Name.Name };

    private static string? LanguageOf(SqlText definition)
    {
        if (definition.After("language"u8) is not { } rest)
        {
            return null;
        }

        var name = rest.Until(rest.Lexer.NextSignificant().End);
        return name.ToString().Trim('\'', '"').ToLowerInvariant();
    }

    private static bool IsOrdinarySchema(string name) =>
        name is not ("" or "$user" or "pg_catalog" or Schema.Temporary);

    private static bool IsPolymorphic(Parameter parameter) =>
        SystemCatalog.Type(parameter.Type.Name.Name) is { Kind: TypeKind.Pseudo };
}
