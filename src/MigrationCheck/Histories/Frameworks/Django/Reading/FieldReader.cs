using MigrationCheck.Histories.Frameworks.Django.Expressions;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Reading;

/// <summary>Turns the field that a migration constructs into a <see cref="Field"/>.</summary>
/// <param name="userModel">What <c>settings.AUTH_USER_MODEL</c> names.</param>
/// <param name="callMethod">Works out a method of a custom field, which is given the connection.</param>
internal sealed class FieldReader(ModelKey userModel, Func<Value, Value> callMethod)
{
    /// <summary>Arguments that decide whether a column is there, or which constraints it has.</summary>
    private static readonly string[] DecidingArguments = ["null", "unique", "primary_key", "db_index", "db_column"];

    /// <summary>Arguments of a relation that Django ignores, or that are compared by their meaning.</summary>
    private static readonly HashSet<string> UncomparedArguments =
    [
        .. DecidingArguments,
        "blank",
        "choices",
        "db_comment",
        "db_constraint",
        "default",
        "editable",
        "error_messages",
        "help_text",
        "limit_choices_to",
        "on_delete",
        "related_name",
        "related_query_name",
        "to",
        "to_field",
        "validators",
        "verbose_name",
    ];

    /// <summary>Null when too little is known to tell which column the field has, if any.</summary>
    public Field? Read(string name, Value? value, ModelKey owner)
    {
        if (Construction.Of(value, IsFieldClass) is not { Arguments.IsPartial: false } made)
        {
            return null;
        }

        // A function that makes a field may add any argument, whereas a class's own are written out in the migration.
        var isFunction = made.Local is null && made.Name is not [>= 'A' and <= 'Z', ..];
        if (isFunction || DecidingArguments.Any(argument => made[argument] is { IsUnknown: true }))
        {
            return null;
        }

        var isPrimaryKey = made.IsTrue("primary_key");
        var field = new Field(name, Type: null)
        {
            DbColumn = made["db_column"]?.AsString is { Length: > 0 } column ? column : null,
            IsNullable = made.IsTrue("null") || made.Name == "NullBooleanField",
            IsPrimaryKey = isPrimaryKey,
            IsUnique = isPrimaryKey || made.IsTrue("unique"),
            IsIndexed = made.IsTrue("db_index"),
            DbDefault = made.Arguments["db_default"],
            Comment = made["db_comment"]?.AsString,
        };
        if (made.Name == "CompositePrimaryKey")
        {
            var parts = Construction.Strings(new ListValue(made.Arguments.Positional));
            return parts is null ? null : field with { IsPrimaryKey = true, KeyParts = parts };
        }

        if (made.Name is "ForeignObject" or "GenericRelation")
        {
            return field;
        }

        return IsRelation(made) ? AsRelation(field, made, owner) : AsColumn(field, made);
    }

    /// <summary>The type of a field that stands for one in an expression, as in a cast.</summary>
    public FieldType TypeOf(Value? value) =>
        Construction.Of(value, IsFieldClass) is { } made ? TypeOf(made, depth: 0) : FieldType.Unknown("a field");

    public ModelKey? ModelNamed(Value? reference, ModelKey owner)
    {
        if (reference is Reference { Name: "AUTH_USER_MODEL" })
        {
            return userModel;
        }

        return reference?.AsString switch
        {
            null => null,
            "self" => owner,
            var name => ModelKey.Parse(name, owner.App),
        };
    }

    private static bool IsFieldClass(string name) =>
        name.EndsWith("Field", StringComparison.Ordinal) || name.EndsWith("ForeignKey", StringComparison.Ordinal);

    private static bool IsRelation(Construction made) =>
        made["to"] is not null || made.Name is "ForeignKey" or "OneToOneField" or "ManyToManyField";

    private static string OnDeleteClause(Value? action) =>
        (action as Reference)?.Name switch
        {
            "DB_CASCADE" => " ON DELETE CASCADE",
            "DB_SET_NULL" => " ON DELETE SET NULL",
            "DB_SET_DEFAULT" => " ON DELETE SET DEFAULT",
            _ => "",
        };

    private static string SignatureOf(Construction made)
    {
        var names = made.Arguments.Named.Entries.Keys.Where(name => !UncomparedArguments.Contains(name));
        return $"{made.WrittenName}({string.Join(',', names.Order(StringComparer.Ordinal))})";
    }

    private static Field WithUnknownTarget(Field field, Construction made) =>
        field with
        {
            Type = FieldType.Unknown($"the key of {made[0, "to"]?.Path}"),
            DbColumn = field.DbColumn ?? $"{field.Name}_id",
            Default = made.Arguments["default"] is { } value ? Literals.OfDefault(value, type: null) : null,
            HasUnknownTarget = true,
        };

    private static string? ImpliedDefaultOf(Field field, Construction made, FieldType type)
    {
        if (type.AllowsEmptyText && !field.IsNullable && made.IsTrue("blank"))
        {
            return "''";
        }

        var isStamped = made.IsTrue("auto_now") || made.IsTrue("auto_now_add");
        if (isStamped)
        {
            return Literals.Now(type);
        }

        // Most custom fields hold text, and then a blank one is filled too.
        return !type.IsKnown && !field.IsNullable && made.IsTrue("blank") ? "''" : null;
    }

    private Field? AsRelation(Field field, Construction made, ModelKey owner)
    {
        // Migrations from before Django 2.0 may leave on_delete out.
        var isOneToOne = made.Name.Contains("OneToOne", StringComparison.Ordinal);
        var isForeignKey =
            isOneToOne || made["on_delete"] is not null || made.Name.EndsWith("Key", StringComparison.Ordinal);
        if (ModelNamed(made[0, "to"], owner) is not { } target)
        {
            return isForeignKey ? WithUnknownTarget(field, made) : null;
        }

        var relation = new Relation(target)
        {
            IsManyToMany = !isForeignKey,
            TargetField = made["to_field"]?.AsString,
            HasConstraint = made["db_constraint"]?.AsBool ?? true,
            IsHidden = made[2, "related_name"]?.AsString is [.., '+'],
            OnDelete = OnDeleteClause(made[1, "on_delete"]),
            HasThroughModel = made["through"] is not null,
            JoinTable = made["db_table"]?.AsString,
        };
        return field with
        {
            Relation = relation,
            IsUnique = field.IsUnique || isOneToOne,
            IsIndexed = made["db_index"]?.AsBool ?? isForeignKey,
            Default = made.Arguments["default"] is { } value ? Literals.OfDefault(value, type: null) : null,
            Signature = SignatureOf(made),
        };
    }

    private Field AsColumn(Field field, Construction made)
    {
        if (made.Local?.Class.Find("db_type") is not null && DbTypeOf(made) is { IsNull: true })
        {
            return field;
        }

        var type = TypeOf(made, depth: 0);
        var isGenerated = made.Name == "GeneratedField";
        return field with
        {
            Type = type,
            IsIndexed = made["db_index"] is null ? FieldTypes.IsIndexedByDefault(made.Name) : field.IsIndexed,
            Default = made.Arguments["default"] is { } value ? Literals.OfDefault(value, type) : null,
            ImpliedDefault = ImpliedDefaultOf(field, made, type),
            Collation = made["db_collation"]?.AsString,
            Generated = isGenerated ? made["expression"] : null,
            IsStored = made["db_persist"]?.AsBool ?? true,
            HasSpatialIndex = FieldTypes.IsSpatial(type) && (made["spatial_index"]?.AsBool ?? true),
        };
    }

    private FieldType TypeOf(Construction made, int depth)
    {
        const int MaxDepth = 8;
        var unknown = FieldType.Unknown($"{made.WrittenName}({made["max_length"]?.AsInteger})");
        var inner = made.Name == "GeneratedField" ? made["output_field"] : made[0, "base_field"];
        var inherited = made.Name switch
        {
            "ArrayField" or "GeneratedField" when depth > MaxDepth => null,
            "ArrayField" => InnerType().ArrayOf(made[1, "size"]?.AsInteger),
            "GeneratedField" => InnerType() with { IsPositive = false },
            _ => FieldTypes.Of(InternalClassOf(made), made.Arguments, made.Path),
        };
        if (made.Local?.Class.Find("db_type") is null)
        {
            return inherited ?? unknown;
        }

        var declared = DbTypeOf(made)?.AsString is { } sql ? FieldTypes.FromSql(sql) : unknown;
        return declared with
        {
            IsPositive = inherited is { IsPositive: true },
            AllowsEmptyText = inherited?.AllowsEmptyText ?? true,
        };

        FieldType InnerType() => Construction.Of(inner, IsFieldClass) is { } item ? TypeOf(item, depth + 1) : unknown;
    }

    /// <summary>A custom field may borrow the type of a built-in one through <c>get_internal_type</c>.</summary>
    private string InternalClassOf(Construction made)
    {
        if (made.Local is not { } local || local.Class.Find("get_internal_type") is not FunctionValue method)
        {
            return made.Name;
        }

        return callMethod(method.BoundTo(local)).AsString ?? "";
    }

    private Value? DbTypeOf(Construction made) =>
        made.Local is { } local && local.Class.Find("db_type") is FunctionValue method
            ? callMethod(method.BoundTo(local))
            : null;
}
