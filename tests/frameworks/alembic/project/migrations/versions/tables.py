import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "tables"
down_revision = None


class Moment(sa.TypeDecorator):
    impl = sa.DateTime
    cache_ok = True


def timestamps():
    return [sa.Column(name, sa.DateTime(timezone=True), server_default=sa.func.now()) for name in ("made", "changed")]


def upgrade():
    op.execute(sa.schema.CreateSchema("archive"))
    op.execute(sa.schema.CreateSequence(sa.Sequence("tickets", start=100)))
    teams = op.create_table(
        "teams",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("name", sa.String(80), nullable=False, unique=True, comment="Shown in lists"),
        sa.Column("plan", sa.Enum("free", "paid", name="plan"), server_default="free", nullable=False),
        sa.Column("last_plan", sa.Enum("free", "paid", name="plan")),
        *timestamps(),
        comment="Who pays",
    )
    op.bulk_insert(teams, [{"id": 1, "name": "O'Neill", "plan": "paid"}])
    op.create_table(
        "user",
        sa.Column("id", sa.BigInteger(), nullable=False),
        sa.Column("team_id", sa.Integer(), sa.ForeignKey("teams.id", ondelete="CASCADE"), index=True),
        sa.Column("email", sa.Unicode(200, collation="C"), index=True, unique=True),
        sa.Column("age", sa.SmallInteger(), sa.CheckConstraint("age >= 0", name="age")),
        sa.Column("isActive", sa.Boolean(), server_default=sa.true(), default=False),
        sa.Column("score", sa.Text()),
        sa.PrimaryKeyConstraint("id", name=op.f("user_key")),
        sa.UniqueConstraint("team_id", "email", deferrable=True, initially="DEFERRED"),
        sa.Index("user_lower_email", sa.text("lower(email)")),
    )
    op.create_table(
        "members",
        sa.Column("team_id", sa.Integer()),
        sa.Column("user_id", sa.BigInteger()),
        sa.PrimaryKeyConstraint("team_id", "user_id"),
        sa.ForeignKeyConstraint(["user_id"], ["user.id"], onupdate="RESTRICT"),
        schema="archive",
    )
    op.create_table(
        "kinds",
        sa.Column("id", sa.Integer(), sa.Identity(always=True, start=5), primary_key=True),
        sa.Column("twice", sa.Integer(), sa.Computed("id * 2")),
        sa.Column("price", sa.Numeric(10, 2), server_default=sa.text("0")),
        sa.Column("ratio", sa.Float()),
        sa.Column("small_ratio", sa.Float(precision=10)),
        sa.Column("exact", postgresql.DOUBLE_PRECISION(precision=53)),
        sa.Column("day", sa.Date(), server_default=sa.func.current_date()),
        sa.Column("at", sa.Time()),
        sa.Column("stamp", postgresql.TIMESTAMP(timezone=True, precision=3)),
        sa.Column("moment", Moment(timezone=True)),
        sa.Column("span", sa.Interval()),
        sa.Column("bytes", sa.LargeBinary()),
        sa.Column("plain", sa.JSON()),
        sa.Column("document", sa.JSON().with_variant(postgresql.JSONB(), "postgresql")),
        sa.Column("key", postgresql.UUID(as_uuid=True)),
        sa.Column("tags", postgresql.ARRAY(sa.String(20)), server_default="{}"),
        sa.Column("address", postgresql.INET()),
        sa.Column("words", postgresql.TSVECTOR()),
        sa.Column("during", postgresql.TSRANGE()),
        sa.Column("size", sa.Enum("small", "larger", name="size", native_enum=False)),
        sa.Column("code", sa.CHAR(2)),
    )
    op.create_table("events", sa.Column("day", sa.Date()), postgresql_partition_by="RANGE (day)")
