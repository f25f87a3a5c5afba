from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("blog", "0002_title")]

    operations = [migrations.AddField("post", "body", models.TextField(null=True))]
