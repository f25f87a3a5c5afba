from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("blog", "0003_body")]

    operations = [migrations.AlterField("post", "body", models.TextField(default=""))]
