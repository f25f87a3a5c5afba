from django.db import migrations, models
from django.db.models import F, Q, Value
from django.db.models.functions import Cast, Coalesce, Collate, Length, Lower

from shop.fields import Initial


CHECKS = {
    "listed": Q(state__in=["open", "paid"]) | Q(("total__lt", 5), ("paid", True)),
    "either": Q(("tag__isnull", False), ("count__range", (1, 9)), _connector="OR"),
    "negated": ~Q(count=3) & Q(("note", ""), _negated=True),
    "compared": Q(total__gt=F("once") * 2 + 1),
    "patterns": Q(state__iexact="PAID") | Q(note__regex="^a"),
    "keys": Q(extra__has_key="a") | Q(extra={}) | Q(tag=None) | Q(paid=False),
}


class Migration(migrations.Migration):
    dependencies = [("shop", "0003_alter_fields")]

    operations = [
        migrations.AddIndex("product", models.Index(fields=["name", "-seller"], name="by_name")),
        migrations.AddIndex(
            "product",
            models.Index(fields=["name"], name="active_name", condition=Q(active=True), include=["price"]),
        ),
        migrations.AddIndex("product", models.Index(fields=["code"], name="like", opclasses=["varchar_pattern_ops"])),
        migrations.AddIndex("product", models.Index(Lower("name").desc(), F("rank"), name="lowered")),
        migrations.AddIndex("product", models.Index(Collate("name", "C"), Length("slug") + 1, name="collated")),
        migrations.AddIndex(
            "product",
            models.Index(Cast("rank", models.TextField()), Coalesce("site", Value("")), name="cast"),
        ),
        migrations.AddIndex("product", models.Index(Initial("name"), name="initial")),
        migrations.RemoveIndex("product", "by_name"),
        migrations.AddConstraint("product", models.UniqueConstraint(fields=["slug", "seller"], name="slug_once")),
        migrations.AddConstraint(
            "product",
            models.UniqueConstraint(fields=["rank"], name="rank_once", deferrable=models.Deferrable.DEFERRED),
        ),
        migrations.AddConstraint("product", models.UniqueConstraint(fields=["day"], name="day", include=["hour"])),
        migrations.RemoveConstraint("product", "slug_once"),
        migrations.RemoveConstraint("order", "one_open"),
        migrations.RemoveConstraint("order", "orders_total"),
        migrations.AlterUniqueTogether("product", {("name", "code")}),
        migrations.AlterIndexTogether("product", {("hour", "rank")}),
        migrations.AlterOrderWithRespectTo("product", "seller"),
        migrations.AlterOrderWithRespectTo("lineofanorderwithanunusuallylongname", None),
    ] + [
        migrations.AddConstraint("order", models.CheckConstraint(check=check, name=name))
        for name, check in CHECKS.items()
    ]
