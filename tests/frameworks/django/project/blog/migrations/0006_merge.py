from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("blog", "0005_author"), ("blog", "0005_keys")]

    operations = [
        migrations.RemoveField("series", "id"),
        migrations.AlterField("series", "name", models.CharField(max_length=9, primary_key=True)),
        migrations.AddField("post", "series", models.ForeignKey("blog.series", models.CASCADE, null=True)),
        migrations.AlterField("counter", "id", models.AutoField(primary_key=True)),
    ]
