from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("shop", "0002_add_fields")]

    operations = [
        migrations.AlterField("product", "name", models.CharField(max_length=200, help_text="Shown in lists")),
        migrations.AlterField("product", "text", models.TextField(default="none")),
        migrations.AlterField("product", "weight", models.FloatField()),
        migrations.AlterField("product", "rank", models.PositiveIntegerField(default=1), preserve_default=False),
        migrations.AlterField("product", "code", models.CharField(max_length=12, blank=True, unique=True)),
        migrations.AlterField("product", "slug", models.TextField(db_index=True)),
        migrations.AlterField("product", "site", models.URLField(null=True, db_index=True)),
        migrations.AlterField("product", "stock", models.IntegerField(default=0)),
        migrations.AlterField("product", "sorted_name", models.CharField(max_length=20, db_collation="POSIX")),
        migrations.AlterField("tag", "name", models.CharField(max_length=30)),
        migrations.AlterField("order", "key", models.UUIDField(db_index=True)),
        migrations.AlterField("order", "tag", models.ForeignKey("shop.Tag", models.PROTECT, "orders", null=True)),
        migrations.AlterField("order", "buyer", models.ForeignKey("accounts.member", models.CASCADE, null=True)),
        migrations.AlterField("order", "previous", models.ForeignKey("shop.order", models.CASCADE, null=True)),
        migrations.AlterField("order", "required", models.ForeignKey("shop.product", models.CASCADE, "+")),
        migrations.AlterField("order", "labels", models.ManyToManyField(to="shop.product", related_name="+")),
        migrations.AlterField("product", "id", models.BigAutoField(primary_key=True)),
    ]
