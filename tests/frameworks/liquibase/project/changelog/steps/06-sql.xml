<?xml version="1.0" encoding="UTF-8"?>
<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <changeSet id="sql" author="sample">
    <sql stripComments="true">
      <comment>Plain SQL.</comment>
      ALTER TABLE ${orders} ADD CONSTRAINT positive CHECK (total &gt;= 0); -- Größe
      <![CDATA[ALTER TABLE plain ADD CONSTRAINT small CHECK (id < 1000);]]>
    </sql>
    <sql dbms="!postgresql">OPTIMIZE TABLE plain</sql>
    <sql splitStatements="false">CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NEW; END $$</sql>
    <sql endDelimiter="/">
      CREATE INDEX by_code ON plain (code)
/
      CREATE TRIGGER touched BEFORE UPDATE ON plain FOR EACH ROW EXECUTE FUNCTION touch()
/
    </sql>
    <sql splitStatements="false">DO $$ BEGIN CREATE TABLE made_in_block (id int); END $$</sql>
  </changeSet>
  <changeSet id="views" author="sample" runOnChange="true">
    <createView viewName="open_orders" remarks="Not yet paid">SELECT id FROM shop_orders WHERE NOT paid</createView>
    <createView viewName="open_orders" replaceIfExists="true">SELECT id, due FROM shop_orders WHERE NOT paid;</createView>
    <createView viewName="titles" fullDefinition="true" replaceIfExists="true">CREATE VIEW titles (name) AS SELECT title FROM products</createView>
    <createProcedure procedureName="tidy">CREATE PROCEDURE tidy() LANGUAGE sql AS $$ DELETE FROM events; $$</createProcedure>
  </changeSet>
</databaseChangeLog>
