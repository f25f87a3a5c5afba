from django.contrib.postgres.operations import AddIndexConcurrently, RemoveIndexConcurrently
from django.db import migrations, models


class Migration(migrations.Migration):
    atomic = False

    dependencies = [("shop", "0005_postgres")]

    operations = [
        AddIndexConcurrently("order", models.Index(fields=["placed"], name="by_time")),
        RemoveIndexConcurrently("order", "orders_by_state"),
        migrations.RunSQL("CREATE INDEX CONCURRENTLY by_due ON orders (due); -- for reminders"),
        migrations.AddField("order", "batch", models.IntegerField(null=True, db_index=True)),
    ]
