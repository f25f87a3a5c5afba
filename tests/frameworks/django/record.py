"""Applies the sample project's migrations one by one, and prints the statements that each one sends."""

import os
import sys

import django
from django.db import connection
from django.db.migrations.executor import MigrationExecutor


def is_bookkeeping(sql):
    reads_catalog = sql.lstrip().upper().startswith("SELECT") and "pg_" in sql
    return reads_catalog or "django_migrations" in sql


def print_statement(execute, sql, params, many, context):
    result = execute(sql, params, many, context)
    sent = context["cursor"].query.decode().strip()
    if not is_bookkeeping(sent):
        print(sent.rstrip(";") + ";")
    return result


def print_heading(migration):
    path = os.path.relpath(sys.modules[migration.__module__].__file__, "project")
    print(f"-- migration: {path}")


django.setup()
print(f"-- framework: Django {django.get_version()}")

# A deployed database ran the originals of a squashed migration, and then only recorded the squashed one.
executor = MigrationExecutor(connection)
files = executor.loader.disk_migrations
squashes = [squash for squash in files.values() if squash.replaces and all(key in files for key in squash.replaces)]
graph = executor.loader.graph
executor.recorder.ensure_schema()
state = executor._create_project_state()

with connection.execute_wrapper(print_statement):
    for migration, _ in executor.migration_plan(graph.leaf_nodes()):
        parts = [files[key] for key in migration.replaces] if migration in squashes else [migration]
        for part in parts:
            print_heading(part)
            state = executor.apply_migration(state, part)
        if migration in squashes:
            print_heading(migration)
