from django.db import migrations, models


class Migration(migrations.Migration):
    replaces = [("blog", "0003_body"), ("blog", "0004_required_body")]

    dependencies = [("blog", "0001_squashed_0002_title")]

    operations = [migrations.AddField("post", "body", models.TextField(default=""))]
