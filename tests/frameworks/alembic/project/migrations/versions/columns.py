import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "columns"
down_revision = "tables"


mood = postgresql.ENUM("calm", "busy", name="mood")


def upgrade():
    mood.create(op.get_bind())
    mood.create(op.get_bind())
    op.add_column("user", sa.Column("mood", mood))
    op.add_column("user", sa.Column("tier", sa.Text(), nullable=False, default="basic"))
    op.add_column("user", sa.Column("boss_id", sa.BigInteger(), sa.ForeignKey("user.id"), index=True, comment="Boss"))
    op.add_column("members", sa.Column("code", sa.Text(), unique=True), schema="archive")
    op.alter_column("user", "score", type_=sa.Integer(), postgresql_using="score::integer", server_default="0")
    op.alter_column("user", "age", nullable=False, existing_type=sa.SmallInteger(), new_column_name="years")
    op.alter_column("user", "isActive", server_default=None, comment="Signs in")
    op.alter_column("kinds", "id", server_default=None, existing_server_default=sa.Identity(always=True))
    op.drop_column("kinds", "code")
