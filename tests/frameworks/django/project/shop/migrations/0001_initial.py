import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import shop.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [migrations.swappable_dependency(settings.AUTH_USER_MODEL)]

    operations = [
        migrations.CreateModel(
            name="Tag",
            fields=[
                ("id", models.SmallAutoField(primary_key=True)),
                ("name", models.CharField(max_length=30, db_index=True)),
            ],
        ),
        migrations.CreateModel(
            name="Product",
            fields=[
                ("id", models.AutoField(primary_key=True)),
                ("name", models.CharField("title", max_length=100)),
                ("code", models.CharField(max_length=12, null=True, db_column="sku")),
                ("slug", models.SlugField()),
                ("text", models.TextField(null=True)),
                ("price", models.DecimalField(max_digits=8, decimal_places=2, null=True)),
                ("weight", models.FloatField(null=True)),
                ("active", models.BooleanField(default=True)),
                ("legacy", models.NullBooleanField()),
                ("stock", shop.fields.StockField(default=0)),
                ("rank", models.SmallIntegerField(null=True)),
                ("views", models.PositiveBigIntegerField(null=True)),
                ("shelf", models.PositiveSmallIntegerField(null=True)),
                ("barcode", models.BigIntegerField(null=True)),
                ("token", models.UUIDField(default=uuid.uuid4, unique=True)),
                ("day", models.DateField(null=True)),
                ("hour", models.TimeField(null=True)),
                ("keeps", models.DurationField(null=True)),
                ("photo", models.FileField(upload_to="photos")),
                ("manual", models.FilePathField(path="/manuals")),
                ("site", models.URLField()),
                ("origin", models.GenericIPAddressField(null=True)),
                ("raw", models.BinaryField(null=True)),
                ("details", models.JSONField(default=dict)),
                ("colour", shop.fields.ColourField()),
                ("device", shop.fields.HardwareAddressField(null=True)),
                ("sorted_name", models.CharField(max_length=20, db_collation="C")),
                ("tags", models.ManyToManyField(to="shop.Tag")),
                ("seller", models.ForeignKey(null=True, on_delete=models.SET_NULL, to="accounts.seller")),
            ],
            options={"unique_together": {("name", "seller")}, "index_together": {("day", "hour")}},
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                ("buyer", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL)),
                ("guest", models.ForeignKey("accounts.Guest", models.CASCADE, related_name="+", db_index=False)),
                ("state", models.CharField(max_length=10)),
                ("total", models.IntegerField()),
            ],
            options={
                "db_table": "orders",
                "indexes": [models.Index(fields=["state", "-total"], name="orders_by_state")],
                "constraints": [
                    models.CheckConstraint(check=models.Q(total__gte=0), name="orders_total"),
                    models.UniqueConstraint(fields=["buyer"], condition=models.Q(state="open"), name="one_open"),
                ],
            },
        ),
        migrations.CreateModel(
            name="LineOfAnOrderWithAnUnusuallyLongName",
            fields=[
                ("id", models.BigAutoField(primary_key=True)),
                ("order", models.ForeignKey(on_delete=models.CASCADE, to="shop.order")),
                ("product", models.ForeignKey(on_delete=models.CASCADE, to="shop.product")),
                ("product_by_its_token", models.ForeignKey("Product", models.CASCADE, "+", to_field="token")),
                ("reference_that_the_buyer_gave_us", models.CharField(max_length=9, unique=True)),
                ("tags_that_the_buyer_has_chosen_for_it", models.ManyToManyField(to="shop.tag")),
                ("loose", models.ForeignKey(on_delete=models.CASCADE, to="shop.tag", db_constraint=False)),
            ],
            options={"order_with_respect_to": "order"},
        ),
        migrations.AddField(
            model_name="order",
            name="products",
            field=models.ManyToManyField(
                through="shop.LineOfAnOrderWithAnUnusuallyLongName",
                through_fields=("order", "product"),
                to="shop.Product",
            ),
        ),
    ]
