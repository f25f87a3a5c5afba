import datetime
import uuid
from decimal import Decimal

from django.db import migrations, models
from django.utils import timezone


class Migration(migrations.Migration):
    dependencies = [("shop", "0001_initial")]

    operations = [
        migrations.AddField("order", "note", models.TextField(blank=True)),
        migrations.AddField("order", "required", models.IntegerField()),
        migrations.AddField("order", "currency", models.CharField(max_length=3, default="E'R", db_index=True)),
        migrations.AddField("order", "once", models.IntegerField(default=-7), preserve_default=False),
        migrations.AddField("order", "fee", models.DecimalField(max_digits=5, decimal_places=2, default=Decimal("1.5"))),
        migrations.AddField("order", "paid", models.BooleanField(default=False)),
        migrations.AddField("order", "placed", models.DateTimeField(default=timezone.now)),
        migrations.AddField("order", "changed", models.DateTimeField(auto_now=True)),
        migrations.AddField("order", "due", models.DateField(default=datetime.date(2030, 1, 2))),
        migrations.AddField("order", "grace", models.DurationField(default=datetime.timedelta(days=2, hours=3))),
        migrations.AddField("order", "key", models.UUIDField(default=uuid.uuid4, unique=True)),
        migrations.AddField("order", "extra", models.JSONField(default=dict)),
        migrations.AddField("order", "count", models.PositiveIntegerField(null=True, default=None)),
        migrations.AddField("order", "blob", models.BinaryField(blank=True)),
        migrations.AddField("order", "tag", models.ForeignKey(null=True, on_delete=models.CASCADE, to="shop.tag")),
        migrations.AddField("order", "previous", models.OneToOneField("self", models.CASCADE, null=True)),
        migrations.AddField("order", "labels", models.ManyToManyField(to="shop.tag", db_table="order_labels")),
    ]
