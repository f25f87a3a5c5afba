<?xml version="1.0" encoding="UTF-8"?>
<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <changeSet id="rows" author="sample">
    <insert tableName="Customers"><column name="fullName" value="D'Arcy"/><column name="user">darcy</column><column name="phone" value="NULL"/></insert>
    <insert tableName="shop_orders"><column name="customer_id" valueNumeric="10"/><column name="state" value="open"/><column name="city" value="Köln"/><column name="street" valueComputed="upper('ring')"/></insert>
    <insert tableName="shop_orders"><column name="state" value="lost"/><column name="city"/></insert>
    <insert tableName="shop_orders"><column name="state" value="void"/></insert>
    <insert tableName="plain"><column name="id" valueSequenceNext="tickets"/></insert>
    <insert tableName="plain" dbms="mysql"><column name="id" valueNumeric="77"/></insert>
    <update tableName="shop_orders"><column name="state" value="late"/><where>id &gt; 1 AND state = 'lost'</where></update>
    <delete tableName="shop_orders"><where>:name = :value</where><whereParams><param name="state" value="void"/></whereParams></delete>
  </changeSet>
  <changeSet id="load" author="sample">
    <createTable tableName="products">
      <column name="id" type="int"><constraints primaryKey="true"/></column>
      <column name="title" type="varchar(30)"/>
      <column name="active" type="boolean"/>
      <column name="added" type="timestamp"/>
    </createTable>
    <loadData tableName="products" file="changelog/data/products.csv" separator=";">
      <column name="id" type="numeric"/>
      <column header="label" name="title" type="string"/>
      <column name="active" type="boolean"/>
      <column name="added" type="datetime"/>
      <column name="note" type="skip"/>
    </loadData>
    <loadUpdateData tableName="products" file="../data/titles.csv" relativeToChangelogFile="true" primaryKey="id"/>
  </changeSet>
</databaseChangeLog>
