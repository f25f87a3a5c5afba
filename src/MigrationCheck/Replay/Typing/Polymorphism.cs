using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Typing;

/// <summary>What the polymorphic parameters of one overload, such as <c>anyarray</c>, stand for in one call.</summary>
internal sealed class Polymorphism
{
    private const string Compatible = "anycompatible";

    private readonly Family _exact = new();
    private readonly Family _compatible = new();

    /// <summary>An <c>anyelement</c> or the like was given nothing but untyped constants.</summary>
    public bool IsUndetermined => _exact is { IsUsed: true, Element: null };

    public static bool IsPolymorphic(SqlType type) =>
        type.Name.StartsWith("any", StringComparison.Ordinal)
        && type.Name != "any"
        && type.Entry is { Kind: TypeKind.Pseudo };

    /// <summary>Null when the arguments do not fit the polymorphic parameters or each other.</summary>
    public static Polymorphism? Bind(IReadOnlyList<SqlType> parameters, IReadOnlyList<SqlType> arguments, Casts casts)
    {
        var binding = new Polymorphism();
        foreach (var (parameter, argument) in parameters.Zip(arguments))
        {
            if (IsPolymorphic(parameter) && !binding.FamilyOf(parameter).Add(ShapeOf(parameter), argument))
            {
                return null;
            }
        }

        return binding._exact.AgreeExactly() && binding._compatible.AgreeByCasts(casts) ? binding : null;
    }

    /// <summary>The type that a parameter or result has in this call; null when the call does not tell.</summary>
    public SqlType? Resolve(SqlType type)
    {
        if (!IsPolymorphic(type))
        {
            return type;
        }

        var family = FamilyOf(type);
        return ShapeOf(type) switch
        {
            "array" => family.Element is { IsArray: false } element ? element.AsArray : null,
            "range" => family.Range,
            "multirange" => family.Multirange,
            _ => family.Element,
        };
    }

    // The shape of both anyarray and anycompatiblearray is "array".
    private static string ShapeOf(SqlType type) =>
        type.Name.StartsWith(Compatible, StringComparison.Ordinal)
            ? type.Name[Compatible.Length..]
            : type.Name["any".Length..];

    private Family FamilyOf(SqlType type) =>
        type.Name.StartsWith(Compatible, StringComparison.Ordinal) ? _compatible : _exact;

    /// <summary>The parameters that must agree on one element type.</summary>
    private sealed class Family
    {
        private readonly List<SqlType> _elements = [];
        private bool _needsEnum;
        private bool _forbidsArray;

        public bool IsUsed { get; private set; }

        public SqlType? Element { get; private set; }

        public SqlType? Range { get; private set; }

        public SqlType? Multirange { get; private set; }

        /// <returns>Whether the argument has the shape.</returns>
        public bool Add(string shape, SqlType argument)
        {
            IsUsed = true;
            _needsEnum |= shape == "enum";
            _forbidsArray |= shape == "nonarray";
            if (argument.IsUntyped)
            {
                return true;
            }

            switch (shape)
            {
                case "array":
                    return AddElement(argument.ArrayElement);
                case "range":
                    return AddRange(argument.Underlying);
                case "multirange":
                    Multirange = argument.Underlying;
                    return argument.InnerOf(TypeKind.Multirange) is { } range && AddRange(range);
                default:
                    return AddElement(argument);
            }
        }

        public bool AgreeExactly()
        {
            Element = _elements.FirstOrDefault();
            return _elements.TrueForAll(element => element.Matches(_elements[0])) && HasRightShape();
        }

        public bool AgreeByCasts(Casts casts)
        {
            if (_elements.Count == 0)
            {
                Element = Types.Text;
                return true;
            }

            Element = casts.CommonType(_elements, out _);
            return Element is { } common
                && _elements.TrueForAll(element => casts.IsImplicit(element, common))
                && HasRightShape();
        }

        private bool AddRange(SqlType range)
        {
            Range = range;
            return AddElement(range.InnerOf(TypeKind.Range));
        }

        private bool AddElement(SqlType? element)
        {
            if (element is not null)
            {
                _elements.Add(element.WithoutModifiers);
            }

            return element is not null;
        }

        // A domain over an enum does not count as an enum, which is why such a domain has no = operator.
        private bool HasRightShape()
        {
            var isEnum = Element is { IsArray: false, Definition: EnumType };
            var isArray = Element?.ArrayElement is not null;
            return (isEnum || !_needsEnum) && !(isArray && _forbidsArray);
        }
    }
}
