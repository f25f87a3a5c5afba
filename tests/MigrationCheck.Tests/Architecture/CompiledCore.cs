using MigrationCheck.Diagnostics;
using Mono.Cecil;

namespace MigrationCheck.Tests.Architecture;

/// <summary>
/// Reads from the compiled core what each of its types refers to, lambdas and local functions included.
/// </summary>
internal static class CompiledCore
{
    private const string Prefix = "MigrationCheck.";

    private static readonly ModuleDefinition Module = ModuleDefinition.ReadModule(typeof(Finding).Assembly.Location);

    public static IEnumerable<TypeDefinition> Types => Module.GetTypes().Where(type => FolderOf(type) is not null);

    /// <summary>The top-level folder of a type of the core; null for any other type.</summary>
    public static string? FolderOf(TypeReference type)
    {
        if (type.DeclaringType is { } outer)
        {
            return FolderOf(outer);
        }

        return type.Namespace.StartsWith(Prefix, StringComparison.Ordinal) ? type.Namespace.Split('.')[1] : null;
    }

    public static IEnumerable<MethodReference> MethodsCalledBy(TypeDefinition type) =>
        Operands(type).OfType<MethodReference>();

    public static IEnumerable<TypeReference> TypesUsedBy(TypeDefinition type)
    {
        IEnumerable<TypeReference?> used =
        [
            type.BaseType,
            .. type.Interfaces.Select(implemented => implemented.InterfaceType),
            .. type.Fields.Select(field => field.FieldType),
            .. type.Methods.Concat(MethodsCalledBy(type)).SelectMany(TypesInSignature),
            .. Operands(type).OfType<FieldReference>().Select(field => field.DeclaringType),
            .. Operands(type).OfType<TypeReference>(),
        ];
        return used.OfType<TypeReference>().SelectMany(WithArguments);
    }

    private static IEnumerable<object> Operands(TypeDefinition type) =>
        type
            .Methods.Where(method => method.HasBody)
            .SelectMany(method => method.Body.Instructions)
            .Select(instruction => instruction.Operand);

    private static IEnumerable<TypeReference> TypesInSignature(MethodReference method) =>
        [
            method.DeclaringType,
            method.ReturnType,
            .. method.Parameters.Select(parameter => parameter.ParameterType),
            .. (method as GenericInstanceMethod)?.GenericArguments ?? [],
        ];

    private static IEnumerable<TypeReference> WithArguments(TypeReference type) =>
        type switch
        {
            GenericParameter => [],
            GenericInstanceType generic => generic
                .GenericArguments.SelectMany(WithArguments)
                .Append(generic.ElementType),
            TypeSpecification wrapper => WithArguments(wrapper.ElementType),
            _ => [type],
        };
}
