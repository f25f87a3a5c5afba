from django.db import migrations, models


class Migration(migrations.Migration):
    """The originals of this one were deleted."""

    replaces = [("blog", "0001_initial"), ("blog", "0002_title")]

    run_before = [("accounts", "0002_longer_handle")]

    operations = [
        migrations.CreateModel(
            "Draft",
            [("id", models.AutoField(primary_key=True)), ("name", models.SlugField()), ("gone", models.SlugField())],
        ),
        migrations.RenameField("draft", "name", "title"),
        migrations.RemoveField("draft", "gone"),
        migrations.RenameModel("Draft", "Post"),
        migrations.CreateModel("Scrap", [("post", models.ForeignKey("blog.post", models.CASCADE))]),
        migrations.DeleteModel("Scrap"),
    ]
