import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "merge"
down_revision = ("columns", "keys")


def upgrade():
    pass
