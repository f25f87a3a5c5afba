from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial"), ("shop", "0001_initial")]

    operations = [
        migrations.AddField("report", "total", models.IntegerField(null=True)),
        migrations.AlterModelOptions("member", {"ordering": ["email"]}),
        migrations.AlterModelManagers("member", []),
        migrations.AlterField("seller", "handle", models.SlugField(max_length=80, unique=True)),
    ]
