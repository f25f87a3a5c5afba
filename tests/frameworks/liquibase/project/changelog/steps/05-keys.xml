<?xml version="1.0" encoding="UTF-8"?>
<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <changeSet id="keys" author="sample">
    <addPrimaryKey tableName="plain" columnNames="id" constraintName="plain_key" clustered="true"/>
    <addUniqueConstraint tableName="plain" columnNames="id, code" deferrable="true" initiallyDeferred="true"/>
    <addUniqueConstraint tableName="products" columnNames="title" constraintName="oneTitle"/>
    <addForeignKeyConstraint baseTableSchemaName="archive" baseTableName="lines" baseColumnNames="order_id" constraintName="fk_order" referencedTableName="shop_orders" referencedColumnNames="id" onDelete="SET NULL" onUpdate="CASCADE" deferrable="true"/>
    <addForeignKeyConstraint baseTableName="quiet" baseColumnNames="someid" constraintName="fk_plain" referencedTableName="plain" referencedColumnNames="id" deleteCascade="true" validate="false"/>
    <addLookupTable existingTableName="shop_orders" existingColumnName="channel" newTableName="channels" newColumnName="name"/>
    <createIndex tableName="shop_orders" indexName="by_status"><column name="Status"/><column name="due" descending="true"/></createIndex>
    <createIndex tableName="products" indexName="by_title" unique="true"><column name="lower(title)"/></createIndex>
    <createIndex tableName="products" indexName="by_next"><column name="(id + 1)" computed="true"/></createIndex>
    <createIndex schemaName="archive" tableName="lines" indexName="by_position"><column name="position"/></createIndex>
    <createIndex tableName="plain" indexName="never_made" associatedWith="foreignKey"><column name="code"/></createIndex>
  </changeSet>
  <changeSet id="concurrently" author="sample" runInTransaction="false">
    <createIndex tableName="products" indexName="by_day" unique="true"><column name="added"/></createIndex>
    <modifySql dbms="postgresql"><replace replace=" INDEX " with=" INDEX CONCURRENTLY "/><append value=" WHERE active"/></modifySql>
    <modifySql dbms="mysql"><append value=" ALGORITHM=INPLACE"/></modifySql>
  </changeSet>
  <changeSet id="pattern" author="sample">
    <createTable tableName="events"><column name="at" type="datetime"/><column name="n" type="int"/></createTable>
    <modifySql><regExpReplace replace="WITHOUT (TIME) ZONE" with="WITH $1 ZONE"/><replace replace="INTEGER" with="BIGINT"/><prepend value="/* wide */ "/></modifySql>
  </changeSet>
  <changeSet id="sequences" author="sample">
    <createSequence schemaName="archive" sequenceName="ids" dataType="int" startValue="5" incrementBy="2" minValue="1" maxValue="99" cacheSize="3" cycle="true"/>
    <createSequence sequenceName="spare" cycle="true"/>
    <alterSequence sequenceName="spare" incrementBy="7" maxValue="700" cycle="false"/>
    <renameSequence oldSequenceName="spare" newSequenceName="reserve"/>
  </changeSet>
</databaseChangeLog>
