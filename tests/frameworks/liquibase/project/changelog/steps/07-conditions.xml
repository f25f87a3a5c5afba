<?xml version="1.0" encoding="UTF-8"?>
<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <changeSet id="present" author="sample">
    <preConditions onFail="MARK_RAN"><not><tableExists tableName="Customers"/></not></preConditions>
    <createTable tableName="skipped_1"><column name="id" type="int"/></createTable>
  </changeSet>
  <changeSet id="absent" author="sample">
    <preConditions onFail="MARK_RAN">
      <columnExists tableName="plain" columnName="code"/>
      <indexExists indexName="by_status"/>
      <viewExists viewName="titles"/>
      <sequenceExists schemaName="archive" sequenceName="ids"/>
      <foreignKeyConstraintExists foreignKeyTableName="quiet" foreignKeyName="fk_plain"/>
      <not><columnExists tableName="plain" columnName="extra"/><dbms type="oracle"/></not>
    </preConditions>
    <addColumn tableName="plain"><column name="extra" type="int"/></addColumn>
  </changeSet>
  <changeSet id="oracle" author="sample">
    <preConditions onFail="CONTINUE"><dbms type="oracle"/></preConditions>
    <createTable tableName="skipped_2"><column name="id" type="int"/></createTable>
  </changeSet>
  <changeSet id="warns" author="sample">
    <preConditions onFail="WARN"><dbms type="oracle"/></preConditions>
    <createTable tableName="warned"><column name="id" type="int"/></createTable>
  </changeSet>
  <changeSet id="mysql" author="sample" dbms="mysql">
    <dropTable tableName="plain"/>
  </changeSet>
  <changeSet id="ignored" author="sample" ignore="true">
    <dropTable tableName="plain"/>
  </changeSet>
  <changeSet id="may-fail" author="sample" failOnError="false">
    <createTable tableName="undone"><column name="id" type="int"/></createTable>
    <dropTable tableName="missing"/>
  </changeSet>
  <changeSet id="context" author="sample" context="test">
    <createTable tableName="fixtures"><column name="id" type="int"/></createTable>
  </changeSet>
  <changeSet id="tag" author="sample">
    <tagDatabase tag="v1"/>
  </changeSet>
</databaseChangeLog>
