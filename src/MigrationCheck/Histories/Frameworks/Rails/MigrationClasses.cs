using System.Globalization;
using MigrationCheck.Files;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Finds the migration's class in its file, and the version of Rails that it was written for.</summary>
internal static class MigrationClasses
{
    public const decimal CurrentVersion = 8.1m;

    /// <summary>Versions came with Rails 5, so a class without one is from before.</summary>
    public const decimal Unversioned = 4.2m;

    private const string BaseClass = "ActiveRecord.Migration";

    public static ClassValue? Find(ModuleValue module)
    {
        var classes = ClassesIn(module.Scope).ToList();
        var wanted = TreePath
            .NameOf(module.Scope.File.Path)
            .Split('.')[0]
            .TrimStart("0123456789".ToCharArray())
            .Replace("_", "");
        return classes.Find(type => type.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? classes.FindLast(HasSteps);
    }

    /// <summary>The classes and modules that are defined in a scope, also inside each other.</summary>
    public static IEnumerable<ClassValue> ClassesIn(Scope scope) =>
        scope
            .Names.Values.OfType<ClassValue>()
            .Where(type => type.Members.Parent == scope)
            .Distinct()
            .SelectMany(type => ClassesIn(type.Members).Prepend(type));

    /// <summary>Whether it is an object of a migration, and not of a model or a helper.</summary>
    public static bool IsMigration(Value? value) => value is ObjectValue instance && HasSteps(instance.Class);

    /// <summary>Whether it has a base class or a module that is neither Rails' own nor found in the project.</summary>
    public static bool HasUnreadBase(ClassValue type) => type.ForeignBases.Any(parent => parent != RailsBase(type));

    public static decimal VersionOf(ClassValue type) =>
        RailsBase(type) switch
        {
            OperatorValue { Operands: [_, var version] } => NumberIn(version) ?? CurrentVersion,
            Reference => Unversioned,
            _ => CurrentVersion,
        };

    public static decimal? NumberIn(Value version) =>
        decimal.TryParse(Command.TextOf(version), CultureInfo.InvariantCulture, out var number) ? number : null;

    private static bool HasSteps(ClassValue type) =>
        (type.Find("change") ?? type.Find("up") ?? type.Find("migrate")) is not null;

    private static Value? RailsBase(ClassValue type) =>
        type.ForeignBases.FirstOrDefault(parent =>
            parent is Reference { Path: BaseClass } or OperatorValue { Operands: [{ Path: BaseClass }, _] }
        );
}
