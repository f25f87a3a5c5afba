namespace MigrationCheck.Histories.Frameworks.Django.Models;

/// <summary>What is known about the models of apps outside the repository: their table and their key.</summary>
internal static class OutsideModels
{
    public static Model Presume(ModelKey key)
    {
        var model = new Model(key) { IsPresumed = true };
        var integerKey = Field.AutomaticKey(FieldType.Automatic("integer"));
        return (key.App, key.Name) switch
        {
            ("auth", "user" or "group" or "permission") => model with { Fields = [integerKey] },
            ("django_celery_beat", _) => model with { Fields = [integerKey] },
            ("contenttypes", "contenttype") => model with { DbTable = "django_content_type", Fields = [integerKey] },
            ("sites", "site") => model with { DbTable = "django_site", Fields = [integerKey] },
            ("admin", "logentry") => model with { DbTable = "django_admin_log", Fields = [integerKey] },
            ("flatpages", "flatpage") => model with { DbTable = "django_flatpage", Fields = [integerKey] },
            ("redirects", "redirect") => model with { DbTable = "django_redirect", Fields = [integerKey] },
            ("sessions", "session") => model with { DbTable = "django_session", Fields = [TextKey("session_key")] },
            ("authtoken", "token") => model with { Fields = [TextKey("key")] },
            _ => model,
        };
    }

    private static Field TextKey(string name) =>
        new(name, new FieldType("varchar", "(40)")) { IsPrimaryKey = true, IsUnique = true };
}
