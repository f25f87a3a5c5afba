<?xml version="1.0" encoding="UTF-8"?>
<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <property name="id.type" value="int" dbms="mysql"/>
  <property name="id.type" value="bigint" dbms="postgresql, h2"/>
  <property name="id.type" value="smallint"/>
  <property name="prefix" value="shop"/>
  <property name="orders" value="${prefix}_orders"/>
  <property file="values.properties" relativeToChangelogFile="true"/>
  <preConditions><or><dbms type="postgresql"/><dbms type="h2"/></or></preConditions>
  <include file="formatted.sql" relativeToChangelogFile="true"/>
  <includeAll path="steps" relativeToChangelogFile="true"/>
</databaseChangeLog>
