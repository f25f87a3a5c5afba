databaseChangeLog:
  - objectQuotingStrategy: QUOTE_ONLY_RESERVED_WORDS
  - property: {name: table, value: Reviews, global: false}
  - changeSet:
      id: yaml
      author: sample
      preConditions:
        - onFail: MARK_RAN
        - not:
            - tableExists:
                tableName: ${table}
      changes:
        - createTable:
            tableName: ${table}
            columns:
              - column:
                  name: id
                  type: int
                  autoIncrement: true
                  constraints: {primaryKey: true, nullable: false}
              - column: &stamp
                  name: createdAt
                  type: timestamptz
                  defaultValueComputed: now()
              - column:
                  <<: *stamp
                  name: updatedAt
              - column: {name: stars, type: smallint, defaultValueNumeric: 3, remarks: null}
        - sql: CREATE INDEX ON reviews (stars)
        - sql:
            splitStatements: true
            sql: |
              COMMENT ON TABLE reviews IS 'Schön';
              ALTER TABLE reviews
                ADD body text;
        - createView:
            viewName: good_reviews
            selectQuery: >
              SELECT id FROM reviews
              WHERE stars > 3
        - update:
            tableName: products
            columns:
              - column: {name: title, value: "Sea \"salt\""}
            where: id = :value
            whereParams:
              - param: {valueNumeric: 5}
  - changeSet:
      id: yaml-modified
      author: sample
      changes:
        - createIndex:
            tableName: reviews
            indexName: with_body
            columns:
              - column: {name: id}
      modifySql:
        - append: {value: " WHERE body IS NOT NULL"}
