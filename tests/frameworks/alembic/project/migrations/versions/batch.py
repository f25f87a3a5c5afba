import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "batch"
down_revision = "merge"


teams = sa.table("teams", sa.column("name"), sa.column("seats"))


def upgrade():
    with op.batch_alter_table("teams") as batch:
        batch.add_column(sa.Column("seats", sa.Integer()))
        batch.create_index(batch.f("ix_teams_seats"), ["seats"])
        batch.create_check_constraint("seats", "seats > 0")
        batch.create_foreign_key("seats", "notes", ["seats"], ["id"])
        batch.drop_constraint("seats", type_="foreignkey")
        batch.drop_column("last_plan")

    op.execute(teams.update().where(teams.c.seats.is_(None)).values(seats=1))
    connection = op.get_bind()
    if connection.dialect.name == "postgresql":
        connection.execute(sa.text("UPDATE teams SET name = :name WHERE seats = :seats"), {"name": "First", "seats": 1})
    else:
        op.drop_table("teams")

    op.alter_column("teams", "seats", nullable=False)
    op.drop_constraint("positive", "notes", type_="check")
    op.rename_table("notes", "memos")
    op.create_table_comment("memos", "Short texts")
    op.drop_table_comment("teams")
    op.drop_column("user", "mood")
    sa.Enum(name="mood").drop(connection, checkfirst=True)
    op.drop_table("members", schema="archive")
