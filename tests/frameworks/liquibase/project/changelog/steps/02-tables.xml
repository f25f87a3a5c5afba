<?xml version="1.0" encoding="UTF-8"?>
<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <changeSet id="customers" author="sample">
    <comment>Names in mixed case and reserved words are quoted.</comment>
    <createTable tableName="Customers" remarks="Who's buying">
      <column name="ID" type="${id.type}" autoIncrement="true" startWith="10" incrementBy="5"><constraints primaryKey="true"/></column>
      <column name="fullName" type="varchar(${name.length})" remarks="As printed"><constraints nullable="false" notNullConstraintName="named"/></column>
      <column name="user" type="text"><constraints unique="true"/></column>
      <column name="e-mail" type="text"><constraints unique="true" uniqueConstraintName="contact"/></column>
      <column name="phone" type="text"><constraints unique="true" uniqueConstraintName="contact" checkConstraint="phone &lt;&gt; ''"/></column>
    </createTable>
    <rollback><dropTable tableName="Customers"/></rollback>
  </changeSet>
  <changeSet id="orders" author="sample">
    <createTable tableName="${orders}">
      <column name="id" type="int" autoIncrement="true" generationType="ALWAYS"><constraints primaryKey="true" primaryKeyName="PK_ORDERS"/></column>
      <column name="customer_id" type="bigint"><constraints foreignKeyName="fk_customer" referencedTableName="Customers" referencedColumnNames="ID" deleteCascade="true"/></column>
      <column name="parent_id" type="int"><constraints foreignKeyName="fk_parent" references="shop_orders(id)" deferrable="true" initiallyDeferred="true"/></column>
      <column name="state" type="varchar(10)"/>
      <column name="city" type="varchar(10)"/>
      <column name="street" type="varchar(10)"/>
    </createTable>
    <createTable schemaName="archive" tableName="lines" ifNotExists="true" tableType="unlogged">
      <column name="order_id" type="int"><constraints primaryKey="true" primaryKeyName="lines_key"/></column>
      <column name="position" type="int"><constraints primaryKey="true"/></column>
    </createTable>
    <createTable tableName="a_table_whose_name_is_so_long_that_its_key_has_to_be_cut_short">
      <column name="id" type="int"><constraints primaryKey="true"/></column>
    </createTable>
    <createTable tableName="plain"><column name="id" type="int"/><column name="code" type="text"/></createTable>
  </changeSet>
  <changeSet id="all-quoted" author="sample" objectQuotingStrategy="QUOTE_ALL_OBJECTS">
    <createTable tableName="LOUD"><column name="ID" type="int"><constraints primaryKey="true"/></column></createTable>
  </changeSet>
  <changeSet id="few-quoted" author="sample" objectQuotingStrategy="QUOTE_ONLY_RESERVED_WORDS">
    <createTable tableName="Quiet"><column name="someId" type="int"/><column name="order" type="int"/></createTable>
  </changeSet>
</databaseChangeLog>
