using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using Mono.Cecil;

namespace MigrationCheck.Tests.Architecture;

public class LayerTests
{
    /// <summary>A folder may use only those before it, so there can be no cycle.</summary>
    private static readonly string[] Layers =
    [
        "Diagnostics",
        "Files",
        "Options",
        "Parsing",
        "Languages",
        "Histories",
        "Configuration",
        "Replay",
        "Rules",
        "Analysis",
        "Reporting",
    ];

    private static readonly string?[] WritableState =
    [
        typeof(WritableStep).FullName,
        typeof(Database).FullName,
        typeof(Catalog).FullName,
        typeof(Deploy).FullName,
        typeof(Transaction).FullName,
        typeof(RowFacts).FullName,
    ];

    private static IEnumerable<TypeDefinition> RuleTypes =>
        CompiledCore.Types.Where(type => CompiledCore.FolderOf(type) == "Rules");

    [Fact]
    public void Every_folder_is_a_layer() =>
        CompiledCore.Types.Select(CompiledCore.FolderOf).Distinct().ShouldBe(Layers, ignoreOrder: true);

    [Fact]
    public void No_folder_uses_one_above_it()
    {
        var upward =
            from type in CompiledCore.Types
            from used in CompiledCore.TypesUsedBy(type)
            where LayerOf(used) > LayerOf(type)
            select $"{type.FullName} uses {used.FullName}";

        upward.Distinct().ShouldBeEmpty();
    }

    [Fact]
    public void Rules_never_hold_the_writable_state()
    {
        var uses =
            from type in RuleTypes
            from used in CompiledCore.TypesUsedBy(type)
            where WritableState.Contains(used.FullName)
            select $"{type.FullName} uses {used.Name}";

        uses.Distinct().ShouldBeEmpty();
    }

    // Tables and columns are shared with the replay as they are, so their setters are within a rule's reach.
    [Fact]
    public void Rules_call_nothing_that_changes_a_catalog_object()
    {
        var calls =
            from type in RuleTypes
            from method in CompiledCore.MethodsCalledBy(type)
            where method.DeclaringType.Namespace == typeof(Table).Namespace && IsCalledForItsEffect(method)
            select $"{type.FullName} calls {method.DeclaringType.Name}.{method.Name}";

        calls.Distinct().ShouldBeEmpty();
    }

    [Fact]
    public void Catalog_objects_hand_out_no_collection_that_can_be_changed()
    {
        var exposed =
            from type in CompiledCore.Types
            where type.Namespace == typeof(Table).Namespace && !WritableState.Contains(type.FullName)
            from property in type.Properties
            where
                property.GetMethod.IsPublic
                && property.PropertyType.Name is "List`1" or "HashSet`1" or "Dictionary`2" or "OrderedDictionary`2"
            select $"{type.Name}.{property.Name}";

        exposed.ShouldBeEmpty();
    }

    private static int LayerOf(TypeReference type) => Array.IndexOf(Layers, CompiledCore.FolderOf(type));

    // An init accessor has a modified return type, and so does not count as returning void.
    private static bool IsCalledForItsEffect(MethodReference method) =>
        method.ReturnType.MetadataType == MetadataType.Void && method.Name is not (".ctor" or "Deconstruct");
}
