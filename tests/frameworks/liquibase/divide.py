"""Turns the statements of one Liquibase run into a recording. Liquibase notes each changeset after it has run."""

import json
import re
import sys

NOTE = re.compile(r"INSERT INTO public\.databasechangelog \(.*?VALUES \('(.*?)', '.*?', '(.*?)'")
IS_OWN = re.compile(
    r"databasechangelog|^(SET|SHOW|SELECT)\b(?!.*\bsetval\b)|^(BEGIN|COMMIT|ROLLBACK)$", re.IGNORECASE | re.DOTALL
)

print("-- framework: Liquibase 4.28.0")
print("-- compare rows")
sent = []
is_in_transaction = False
for statement in json.load(sys.stdin):
    sql = statement["sql"]
    if sql in ("BEGIN", "COMMIT", "ROLLBACK"):
        is_in_transaction = sql == "BEGIN"
    if statement["failed"] and is_in_transaction:
        sent = []
    elif note := NOTE.match(sql):
        print(f"-- migration: {note[2]}")
        print(f"-- changeset {note[1]}")
        for text, was_in_transaction in sent:
            print(f"{text.rstrip(';')};" if was_in_transaction else f"{text.rstrip(';')}; -- in no transaction")
        sent = []
    elif not statement["failed"] and not IS_OWN.search(sql):
        sent.append((sql, is_in_transaction))
