from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("blog", "0004_required_body"), migrations.swappable_dependency(settings.AUTH_USER_MODEL)]

    operations = [migrations.AddField("post", "readers", models.ManyToManyField(to=settings.AUTH_USER_MODEL))]
