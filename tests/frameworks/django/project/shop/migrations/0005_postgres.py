from django.contrib.postgres import constraints, fields, indexes, operations, search
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("shop", "0004_indexes")]

    operations = [
        operations.HStoreExtension(),
        operations.CITextExtension(),
        operations.TrigramExtension(),
        operations.CreateExtension("btree_gist"),
        operations.CreateCollation("plain", locale="C"),
        operations.RemoveCollation("plain", locale="C"),
        migrations.CreateModel(
            name="Booking",
            fields=[
                ("id", models.AutoField(primary_key=True)),
                ("room", models.IntegerField()),
                ("during", fields.DateTimeRangeField()),
                ("seats", fields.IntegerRangeField(null=True)),
                ("guest", fields.CITextField(db_index=True)),
                ("title", models.TextField()),
                ("words", search.SearchVectorField(null=True)),
            ],
        ),
        migrations.AddField("booking", "notes", fields.HStoreField(default=dict)),
        migrations.AddField("booking", "names", fields.ArrayField(models.CharField(max_length=9), default=list)),
        migrations.AddField("booking", "grid", fields.ArrayField(base_field=models.IntegerField(), size=3, default=[1])),
        migrations.AlterField("booking", "names", fields.ArrayField(models.CharField(max_length=20), default=list)),
        migrations.AlterField("booking", "grid", fields.ArrayField(models.BigIntegerField(), size=3)),
        migrations.AddIndex("booking", indexes.GinIndex(fields=["words"], name="words", fastupdate=False)),
        migrations.AddIndex("booking", indexes.GinIndex(fields=["title"], name="title", opclasses=["gin_trgm_ops"])),
        migrations.AddIndex("booking", indexes.BrinIndex(fields=["room"], name="rooms", pages_per_range=16)),
        migrations.AddIndex("booking", indexes.HashIndex(fields=["title"], name="hashed")),
        migrations.AddIndex("booking", indexes.GinIndex(search.SearchVector("title", config="english"), name="text")),
        migrations.AddConstraint(
            "booking",
            constraints.ExclusionConstraint(
                name="no_overlap",
                expressions=[("room", "="), ("during", fields.RangeOperators.OVERLAPS)],
                condition=models.Q(room__gt=0),
            ),
        ),
    ]
