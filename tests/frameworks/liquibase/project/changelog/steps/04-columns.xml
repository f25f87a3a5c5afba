<?xml version="1.0" encoding="UTF-8"?>
<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <changeSet id="add" author="sample">
    <addColumn tableName="shop_orders">
      <column name="total" type="decimal(9,2)" defaultValueNumeric="0" remarks="With tax"><constraints nullable="false" notNullConstraintName="has_total"/></column>
      <column name="channel" type="text" value="web"><constraints nullable="false"/></column>
      <column name="paid" type="boolean" valueBoolean="true" defaultValue="false"/>
      <column name="due" type="date" valueDate="2020-05-06"/>
      <column name="number" type="bigint" autoIncrement="true"><constraints unique="true" uniqueConstraintName="one_number"/></column>
      <column name="counter" type="serial"/>
      <column name="product_id" type="int"><constraints foreignKeyName="fk_product" references="products(id)" deleteCascade="true" deferrable="true" validateForeignKey="false"/></column>
      <column name="payer" type="bigint"><constraints foreignKeyName="fk_payer" referencedTableName="Customers" referencedColumnNames="ID"/></column>
    </addColumn>
    <addColumn tableName="quiet"><column name="id" type="int"><constraints primaryKey="true" primaryKeyName="unused"/></column></addColumn>
  </changeSet>
  <changeSet id="alter" author="sample">
    <renameColumn tableName="shop_orders" oldColumnName="state" newColumnName="Status"/>
    <modifyDataType tableName="shop_orders" columnName="counter" newDataType="varchar(20)"/>
    <addNotNullConstraint tableName="shop_orders" columnName="counter" defaultNullValue="none"/>
    <addNotNullConstraint tableName="products" columnName="active" columnDataType="boolean" defaultNullValue="false"/>
    <dropNotNullConstraint tableName="Customers" columnName="fullName"/>
    <addDefaultValue tableName="shop_orders" columnName="channel" defaultValue="shop"/>
    <addDefaultValue tableName="shop_orders" columnName="due" defaultValueComputed="current_date"/>
    <addDefaultValue tableName="products" columnName="active" defaultValueBoolean="true"/>
    <addDefaultValue tableName="quiet" columnName="id" defaultValueNumeric="3"/>
    <addDefaultValue tableName="products" columnName="id" defaultValueSequenceNext="tickets"/>
    <dropDefaultValue tableName="shop_orders" columnName="total"/>
    <addAutoIncrement tableName="plain" columnName="id" columnDataType="int" startWith="100"/>
    <mergeColumns tableName="shop_orders" column1Name="city" joinString=", " column2Name="street" finalColumnName="address" finalColumnType="text"/>
    <setTableRemarks tableName="plain" remarks="Nothing special"/>
    <setColumnRemarks tableName="plain" columnName="code" remarks="Optional"/>
    <dropColumn tableName="all_types" columnName="c0"/>
    <dropColumn tableName="all_types"><column name="c1"/><column name="c2"/></dropColumn>
  </changeSet>
</databaseChangeLog>
