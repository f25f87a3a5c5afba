from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("shop", "0006_concurrently"), ("accounts", "0002_longer_handle")]

    operations = [
        migrations.AlterOrderWithRespectTo("product", None),
        migrations.RenameField("product", "name", "title"),
        migrations.RenameField("product", "seller", "vendor"),
        migrations.RenameField("product", "tags", "topics"),
        migrations.RenameField("product", "token", "secret"),
        migrations.RenameModel("Tag", "Topic"),
        migrations.RenameModel("Product", "Article"),
        migrations.RenameModel("Order", "Purchase"),
        migrations.AlterModelTable("article", "articles"),
        migrations.AlterModelTable("purchase", None),
        migrations.AlterUniqueTogether("article", set()),
        migrations.AlterField("article", "code", models.CharField(max_length=12)),
        migrations.RemoveField("article", "vendor"),
        migrations.RemoveField("purchase", "labels"),
        migrations.RemoveField("purchase", "products"),
        migrations.RemoveField("purchase", "blob"),
        migrations.DeleteModel("LineOfAnOrderWithAnUnusuallyLongName"),
    ]
