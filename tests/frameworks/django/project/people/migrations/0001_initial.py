import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    operations = [
        migrations.CreateModel(
            name="Member",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128)),
                ("last_login", models.DateTimeField(blank=True, null=True)),
                ("email", models.EmailField(max_length=254, unique=True)),
                ("joined", models.DateTimeField(default=django.utils.timezone.now)),
                ("friends", models.ManyToManyField(to="accounts.Member")),
            ],
        ),
        migrations.CreateModel(
            name="Seller",
            fields=[
                (
                    "member_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=models.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="accounts.member",
                    ),
                ),
                ("handle", models.SlugField(unique=True)),
            ],
            bases=("accounts.member",),
        ),
        migrations.CreateModel(name="Guest", fields=[], options={"proxy": True}, bases=("accounts.member",)),
        migrations.CreateModel(
            name="Report",
            fields=[("id", models.IntegerField(primary_key=True))],
            options={"managed": False, "db_table": "reports"},
        ),
    ]
