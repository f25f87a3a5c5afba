from django.db import migrations, models


TABLE = "shop_purchase"


def add_audit_column(apps, schema_editor):
    if schema_editor.connection.vendor != "postgresql":
        return
    schema_editor.execute(f"ALTER TABLE {TABLE} ADD audited boolean")
    with schema_editor.connection.cursor() as cursor:
        cursor.execute("COMMENT ON COLUMN shop_purchase.audited IS %s", ["set by the auditor"])


def add_by_editor(apps, schema_editor):
    Topic = apps.get_model("shop", "Topic")
    schema_editor.add_index(Topic, models.Index(fields=["name"], name="topic_name"))


class Migration(migrations.Migration):
    dependencies = [("shop", "0007_renames")]

    operations = [
        migrations.RunSQL(
            "ALTER TABLE shop_topic ADD hint text UNIQUE; ALTER TABLE shop_topic RENAME CONSTRAINT "
            "shop_topic_hint_key TO hint_once",
            state_operations=[migrations.AddField("topic", "hint", models.TextField(null=True, unique=True))],
        ),
        migrations.AlterField("topic", "hint", models.TextField(null=True)),
        migrations.RunSQL([("UPDATE shop_topic SET hint = %s WHERE name LIKE 'a%%'", ["it's"]), "ANALYZE shop_topic"]),
        migrations.RunSQL(migrations.RunSQL.noop, "SELECT 1"),
        migrations.RunPython(migrations.RunPython.noop),
        migrations.RunPython(add_audit_column, migrations.RunPython.noop),
        migrations.RunPython(add_by_editor),
        migrations.SeparateDatabaseAndState(state_operations=[migrations.RemoveField("purchase", "note")]),
        migrations.SeparateDatabaseAndState(
            database_operations=[
                migrations.AddField("purchase", "hidden", models.IntegerField(null=True)),
                migrations.AlterField("purchase", "hidden", models.BigIntegerField(null=True)),
            ]
        ),
    ]
