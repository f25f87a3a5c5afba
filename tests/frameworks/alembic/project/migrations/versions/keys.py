import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "keys"
down_revision = "tables"


def upgrade():
    op.create_table("notes", sa.Column("id", sa.Integer()), sa.Column("team_id", sa.Integer()))
    op.create_primary_key("notes_id", "notes", ["id"])
    op.create_foreign_key(None, "notes", "teams", ["team_id"], ["id"], ondelete="SET NULL", deferrable=True)
    op.create_foreign_key("later", "members", "teams", ["team_id"], ["id"], source_schema="archive", postgresql_not_valid=True)
    op.create_unique_constraint(None, "notes", ["id", "team_id"])
    op.create_check_constraint("positive", "notes", sa.column("id") > 0)
    op.create_exclude_constraint("no_overlap", "kinds", ("during", "&&"), where=sa.text("price > 0"))
    op.create_index(op.f("ix_" + "long_" * 14), "notes", ["team_id", sa.text("id DESC")], postgresql_where=sa.text("id > 9"))
    op.create_index("kinds_tags", "kinds", ["document"], postgresql_using="gin", postgresql_ops={"document": "jsonb_path_ops"})
    op.create_index(None, "kinds", ["day"], unique=True, postgresql_include=["price"], postgresql_with={"fillfactor": 70})
    with op.get_context().autocommit_block():
        op.create_index("teams_plan", "teams", ["plan"], postgresql_concurrently=True)
        op.execute("ALTER TYPE plan ADD VALUE 'trial'")
    op.drop_index("user_lower_email", table_name="user")
