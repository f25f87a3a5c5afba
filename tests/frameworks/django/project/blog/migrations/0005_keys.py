from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("blog", "0003_squashed_0004_required_body")]

    operations = [
        migrations.CreateModel(
            "Series",
            [("id", models.AutoField(primary_key=True)), ("name", models.CharField(max_length=9))],
        ),
        migrations.CreateModel("Counter", [("id", models.IntegerField(primary_key=True))]),
    ]
