<?xml version="1.0" encoding="UTF-8"?>
<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <changeSet id="drops" author="sample">
    <dropIndex schemaName="archive" tableName="lines" indexName="by_position"/>
    <dropForeignKeyConstraint baseTableName="quiet" constraintName="fk_plain"/>
    <dropUniqueConstraint tableName="products" constraintName="oneTitle"/>
    <dropPrimaryKey tableName="plain" constraintName="plain_key"/>
    <dropView viewName="labels"/>
    <dropView viewName="never_there" ifExists="true"/>
    <dropProcedure procedureName="tidy"/>
    <dropSequence sequenceName="tickets"/>
    <dropTable tableName="fixtures"/>
    <dropTable tableName="channels" cascadeConstraints="true"/>
  </changeSet>
  <changeSet id="looked-up" author="sample">
    <dropAllForeignKeyConstraints baseTableName="shop_orders"/>
    <dropPrimaryKey schemaName="archive" tableName="lines"/>
    <addPrimaryKey schemaName="archive" tableName="lines" columnNames="position"/>
  </changeSet>
</databaseChangeLog>
