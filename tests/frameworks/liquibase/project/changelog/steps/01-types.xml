<?xml version="1.0" encoding="UTF-8"?>
<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <changeSet id="mood" author="sample">
    <sql>CREATE TYPE mood AS ENUM ('calm', 'busy'); CREATE SCHEMA archive</sql>
  </changeSet>
  <changeSet id="types" author="sample">
    <createTable tableName="all_types">
      <column name="c0" type="int"/>
      <column name="c1" type="INTEGER"/>
      <column name="c2" type="int(11)"/>
      <column name="c3" type="int4"/>
      <column name="c4" type="bigint"/>
      <column name="c5" type="int8"/>
      <column name="c6" type="BIGINT(20)"/>
      <column name="c7" type="smallint"/>
      <column name="c8" type="tinyint(1)"/>
      <column name="c9" type="serial"/>
      <column name="c10" type="bigserial"/>
      <column name="c11" type="smallserial"/>
      <column name="c12" type="number"/>
      <column name="c13" type="NUMBER(10,2)"/>
      <column name="c14" type="numeric(2000)"/>
      <column name="c15" type="decimal(19, 4)"/>
      <column name="c16" type="currency"/>
      <column name="c17" type="money"/>
      <column name="c18" type="double"/>
      <column name="c19" type="double precision"/>
      <column name="c20" type="float"/>
      <column name="c21" type="float(10)"/>
      <column name="c22" type="float4"/>
      <column name="c23" type="float8"/>
      <column name="c24" type="real"/>
      <column name="c25" type="boolean"/>
      <column name="c26" type="bool"/>
      <column name="c27" type="bit"/>
      <column name="c28" type="bit(3)"/>
      <column name="c29" type="bit varying(5)"/>
      <column name="c30" type="varchar"/>
      <column name="c31" type="varchar(10)"/>
      <column name="c32" type="VARCHAR2(10 CHAR)"/>
      <column name="c33" type="varchar(10 BYTE)"/>
      <column name="c34" type="varchar(2147483647)"/>
      <column name="c35" type="character varying(7)"/>
      <column name="c36" type="nvarchar(9)"/>
      <column name="c37" type="char"/>
      <column name="c38" type="char(3)"/>
      <column name="c39" type="nchar(2)"/>
      <column name="c40" type="text"/>
      <column name="c41" type="clob"/>
      <column name="c42" type="longtext"/>
      <column name="c43" type="mediumtext"/>
      <column name="c44" type="blob"/>
      <column name="c45" type="longblob"/>
      <column name="c46" type="bytea"/>
      <column name="c47" type="varbinary(16)"/>
      <column name="c48" type="binary(16)"/>
      <column name="c49" type="date"/>
      <column name="c50" type="time"/>
      <column name="c51" type="time(3)"/>
      <column name="c52" type="timetz"/>
      <column name="c53" type="time with time zone"/>
      <column name="c54" type="datetime"/>
      <column name="c55" type="datetime(6)"/>
      <column name="c56" type="timestamp"/>
      <column name="c57" type="timestamp(3)"/>
      <column name="c58" type="timestamptz"/>
      <column name="c59" type="timestamp with time zone"/>
      <column name="c60" type="TIMESTAMP(6) WITH TIME ZONE"/>
      <column name="c61" type="timestamp without time zone"/>
      <column name="c62" type="timestamp with timezone"/>
      <column name="c63" type="uuid"/>
      <column name="c64" type="xml"/>
      <column name="c65" type="json"/>
      <column name="c66" type="jsonb"/>
      <column name="c67" type="inet"/>
      <column name="c68" type="tsvector"/>
      <column name="c69" type="interval"/>
      <column name="c71" type="text[]"/>
      <column name="c72" type="int[]"/>
      <column name="c75" type="uuid[]"/>
      <column name="c76" type="mood"/>
      <column name="c77" type="java.sql.Types.VARCHAR(12)"/>
      <column name="c78" type="java.sql.Types.TIMESTAMP"/>
      <column name="c79" type="java.sql.Types.TIMESTAMP_WITH_TIMEZONE"/>
      <column name="c80" type="java.sql.Types.BLOB"/>
      <column name="c81" type="java.sql.Types.REAL"/>
      <column name="c82" type="java.sql.Types.BIGINT"/>
      <column name="c83" type="java.util.UUID"/>
      <column name="c84" type="java.lang.String"/>
      <column name="c86" type="varchar(5) COLLATE &quot;C&quot;"/>
    </createTable>
  </changeSet>
  <changeSet id="defaults" author="sample">
    <createSequence sequenceName="tickets"/>
    <createTable tableName="defaults">
      <column name="a" type="varchar(9)" defaultValue="it's"/>
      <column name="b" type="varchar(9)" defaultValue=""/>
      <column name="c" type="varchar(9)" defaultValue="null"/>
      <column name="d" type="varchar(9)" defaultValueNumeric="1"/>
      <column name="e" type="text" defaultValue="'quoted'"/>
      <column name="f" type="int" defaultValue="5"/>
      <column name="g" type="decimal(5,2)" defaultValueNumeric="1.25"/>
      <column name="h" type="boolean" defaultValue="1"/>
      <column name="i" type="boolean" defaultValueBoolean="false"/>
      <column name="j" type="boolean" defaultValueNumeric="0"/>
      <column name="k" type="timestamp" defaultValue="now()"/>
      <column name="l" type="timestamp" defaultValueComputed="CURRENT_TIMESTAMP"/>
      <column name="m" type="timestamp" defaultValueDate="2020-01-02T03:04:05"/>
      <column name="n" type="timestamp" defaultValueDate="CURRENT_TIMESTAMP"/>
      <column name="o" type="date" defaultValueDate="2020-01-02"/>
      <column name="p" type="date" defaultValue="2020-01-02"/>
      <column name="q" type="uuid" defaultValueComputed="gen_random_uuid()"/>
      <column name="r" type="uuid" defaultValue="gen_random_uuid()"/>
      <column name="s" type="jsonb" defaultValue="{}"/>
      <column name="t" type="mood" defaultValue="calm"/>
      <column name="u" type="bigint" defaultValueSequenceNext="tickets"/>
      <column name="v" type="int" defaultValueComputed="GENERATED ALWAYS AS (f * 2) STORED"/>
    </createTable>
  </changeSet>
</databaseChangeLog>
