namespace MigrationCheck.Corpus.Tests;

/// <summary>The SQL that <see cref="TypingTests"/> puts to both sides. The server supplies the right answers.</summary>
internal static class TypingCases
{
    public const string Schema = """
        CREATE EXTENSION citext; CREATE EXTENSION hstore; CREATE EXTENSION pg_trgm; CREATE EXTENSION pgcrypto;
        CREATE TYPE mood AS ENUM ('sad', 'ok', 'glad');
        CREATE TYPE size AS ENUM ('s', 'l');
        CREATE TYPE pair AS (a int, b text);
        CREATE DOMAIN amount AS int;
        CREATE DOMAIN email AS varchar(99);
        CREATE DOMAIN feeling AS mood;
        CREATE TABLE t (
          id int PRIMARY KEY, s smallint, big bigint, n numeric(10,2), r real, f float8, x text, v varchar(20),
          c char(3), b bool, u uuid, d date, ts timestamp, tz timestamptz, iv interval, j json, jb jsonb, by bytea,
          ints int[], xs text[], vs varchar(5)[], m mood, ms mood[], z size, am amount, em email, fe feeling,
          ci citext, h hstore, ip inet, rg int4range, p pair, tv tsvector);
        CREATE TABLE a (id int PRIMARY KEY, name text, ref uuid);
        CREATE TABLE b (id bigint, name varchar(9), ref text, extra bool);
        CREATE VIEW totals (who, total) AS SELECT name, sum(id), max(ref::text) AS latest FROM a GROUP BY 1;
        ALTER VIEW totals RENAME latest TO newest;
        CREATE FUNCTION one(n int, tag text DEFAULT '') RETURNS varchar(5) LANGUAGE sql AS 'SELECT tag';
        CREATE FUNCTION two(int) RETURNS int LANGUAGE sql STABLE AS 'SELECT $1 + 1';
        CREATE FUNCTION two(uuid) RETURNS uuid LANGUAGE plpgsql STABLE AS 'BEGIN RETURN $1; END';
        CREATE FUNCTION many(VARIADIC ns numeric[]) RETURNS bool LANGUAGE sql AS 'SELECT random() > 0';
        CREATE FUNCTION same(anyelement) RETURNS anyelement LANGUAGE sql AS 'SELECT $1';
        CREATE FUNCTION listed(m mood) RETURNS TABLE (k int, label text) LANGUAGE sql AS 'SELECT 1, text ''a''';
        CREATE FUNCTION title(a) RETURNS text LANGUAGE sql AS 'SELECT $1.name';
        CREATE FUNCTION day_of(at timestamptz) RETURNS date LANGUAGE sql IMMUTABLE AS 'SELECT at::date';
        CREATE FUNCTION lower(mood) RETURNS int LANGUAGE sql AS 'SELECT 1';
        """;

    public static string[] Expressions { get; } =
        Split(
            """
            1; 3000000000; 1.5; 1e3; 99999999999999999999; -2147483648; 'a'; NULL; true; 1_000; 0x1F; v; c; n; em; ms
            id + s; id + big; id + n; id + r; r + r; r + f; n * f; s / s; id % 2; 2 ^ 3; -s; @ n; |/ id; am + 1; am + am
            id + '1'; id + 'a'; id + '1.5'; n + '1.5'; n + 'NaN'; f + '1e'; '1' + '1'; id + x; id + b; id & big; f % 2
            d + 1; d - d; d + iv; d + '1'; ts - ts; tz - ts; tz + '1 day'; tz - '2020-01-01'; iv * 2; tz + 1; d + big
            x || x; v || v; x || 1; 1 || x; 1 || 1; 'a' || 'b'; 'a' || 1; c || v; x || u; x || m; by || by; jb || '{}'
            ints || 1; ints || ints; ints || big; xs || x; xs || 'a'; xs || '{a}'; vs || x; xs || id; j || j; tv || tv
            u = x; u = v; x = u; u = 'nope'; u = '00000000-0000-0000-0000-000000000000'; u = ''; u::text = x; u = id
            id = x; id = big; id = n; id = '1'; id = ' 1 '; id = ''; b = 1; b = 'yes'; b = 'maybe'; b = 't'; d = tz
            m = 'ok'; m = 'meh'; m = x; m = z; m = m; m < 'glad'; fe = 'ok'; fe::mood = 'ok'; m::text = 'meh'; j = j
            jb = '{}'; jb = '{a}'; jb = ''; jb = j; em = x; em = 'a'; am = '1'; am = 'a'; ci = 'a'; ci = x; c = v; p = p
            xs = vs; ints = '{1}'; ints = '1'; ints = '{a}'; xs @> vs; xs @> ARRAY['a']; vs @> ARRAY['a']; xs && '{a}'
            ms @> '{ok}'; ms @> '{ok,meh}'; rg @> 1; rg @> big; rg && rg; rg * rg; ip << '10.0.0.0/8'; tv @@ 'a'
            x LIKE 'a'; id LIKE 'a'; u LIKE 'a'; m LIKE 'a'; v ILIKE x; x ~ 'a'; x SIMILAR TO 'a'; x % x; x <-> 'a'
            j -> 'a'; jb -> 0; jb ->> 'a'; jb #> '{a}'; jb ? 'a'; j ? 'a'; x ->> 'a'; jb - 'a'; jb @> '{}'; h -> 'a'
            jb ->> 'a' = 1; jb -> 'a' = 'b'; jb -> 'a' = '"b"'; (jb ->> 'a')::int + 1; id OPERATOR(pg_catalog.+) 1
            id IN (1, 2); id IN (1, 2.5); id IN ('1', 'a'); id IN (x); m IN ('ok', 'sad'); m IN ('ok', 'meh')
            x IN (1, 2); u NOT IN (x, v); v IN ('a', 'b'); fe IN ('ok', 'sad'); id IN (SELECT id FROM b)
            u IN (SELECT ref FROM b); id IN (SELECT '1'); id = ANY (ints); id = ANY (xs); x = ANY (vs); u = ANY (xs)
            m = ANY ('{ok}'); m = ANY ('{meh}'); m = ANY (ARRAY['ok']); x LIKE ALL (xs); id BETWEEN 1 AND n
            id BETWEEN 1 AND x; d NOT BETWEEN ts AND tz; id IS DISTINCT FROM x; j IS DISTINCT FROM NULL; j IS NULL
            b AND id; NOT x; b OR 'true'; b OR 'a'; id IS TRUE; b IS NOT FALSE; EXISTS (SELECT 1)
            id::text; x::int; u::int; id::uuid; id::bool; big::bool; b::int; b::numeric; m::size; m::text::size; x::mood
            'meh'::mood; 'ok'::feeling; 'meh'::feeling; jb::int; j::int; id::jsonb; ts::date; id::date; ints::text[]
            xs::uuid[]; ints::uuid[]; x::text[]; id::int[]; id::amount; x::varchar(3); n::numeric(5); 1::nothing
            date '2020-01-01'; interval '1 day'; 'a'::char; ARRAY[]::text[]; ARRAY['ok']::mood[]; ARRAY['meh']::mood[]
            ARRAY[1, 'a']::text[]; ARRAY[[1], [2]]::text[]; 't'::regclass; text(id); uuid(x); mood('ok'); int4(n)
            date(tz); int4('1'); ci::text; x::citext; h::jsonb; p::text
            CASE WHEN b THEN 1 ELSE 2.5 END; CASE WHEN b THEN 'a' END; CASE WHEN b THEN id ELSE x END
            CASE WHEN id THEN 1 END; CASE WHEN b THEN v ELSE x END; CASE WHEN b THEN x ELSE v END
            CASE WHEN b THEN v ELSE v END; CASE WHEN b THEN v END; CASE m WHEN 'meh' THEN 1 END
            CASE WHEN b THEN m ELSE 'meh' END; CASE WHEN b THEN m ELSE z END; CASE WHEN b THEN j ELSE jb END
            coalesce(id, big); coalesce(v, 'a'); coalesce(v, x); coalesce(u, x); coalesce(id, ''); coalesce(am, am)
            coalesce(am, 1); coalesce(d, tz); coalesce(NULL, NULL); coalesce(ints, '{}'); coalesce(xs, ints)
            greatest(s, r); least(n, id); nullif(v, ''); nullif(id, 1.5); nullif(id, big); nullif(n, 0); nullif(u, x)
            ARRAY[1, 2.5]; ARRAY['a']; ARRAY[id, x]; ARRAY[ints, ints]; ARRAY[v, v]; ARRAY(SELECT name FROM a)
            ints[1]; vs[1]; xs[1:2]; jb['a']; (ARRAY[1])[1]; (SELECT max(id) FROM b); (SELECT 'a')
            lower(x); lower(v); lower('A'); lower(id); lower(rg); lower(m); lower(ci); lower(); upper(u); length(by)
            length(id); substr(x, 1); substr(x, big); substring(x FROM 1 FOR 2); substring(x FROM 'a'); trim(v)
            position('a' IN x); round(n, 2); round(f, 2); round(id); round(id, 2); round('1.5'); abs(s); abs('1')
            concat(id, x, NULL); concat_ws(',', VARIADIC xs); format('%s', u); md5(id); md5(x); to_char(tz, 'Y')
            to_char('1', 'Y'); date_trunc('day', d); date_trunc('day', ts); date_trunc('day', '2020-01-01'); age(ts)
            extract(year FROM d); extract(epoch FROM id); ts AT TIME ZONE 'UTC'; tz AT TIME ZONE 'UTC'; now(); now(1)
            current_date; current_timestamp; current_user; localtime; current_schema; gen_random_uuid(); random() * id
            to_jsonb(x); to_jsonb('a'); jsonb_build_object('a', id); jsonb_set(jb, '{a}', '1'); jsonb_set(jb, 'a', '1')
            jsonb_set(j, '{a}', '1'); jsonb_set(jb, '{a}', x); jsonb_array_length(j); json_typeof(jb); unnest(vs)
            array_length(ints, 1); array_length(ints); array_append(ints, big); array_append(ms, 'meh'); cardinality(x)
            array_remove(vs, x); array_to_string(ms, ','); enum_range(m); enum_first(x); generate_series(1, big)
            make_interval(days => id); make_interval(days => big); make_interval(dys => 1); nextval('a'::text)
            to_tsvector('english', x); to_tsvector(x, x); digest(x, 'md5'); similarity(x, v); hstore(x, x); akeys(h)
            count(*); count(j); sum(id); sum(big); sum(r); sum(x); avg(id); max(v); max(m); max(u); max(b); min(am)
            array_agg(m); array_agg(ints); string_agg(x, ',' ORDER BY id); string_agg(id, ','); bool_or(b); jsonb_agg(t)
            row_number() OVER (ORDER BY id); lag(v) OVER (); lag(id, 1, 0.5) OVER (); count(*) FILTER (WHERE nope)
            one(1); one(s, 'a'); one(big); one(); one(tag => 'a', n => 1); one(tag => 'a'); one('a'); public.one(1)
            two(1); two(u); two('1'); two(x); many(1, 2.5); many(VARIADIC ARRAY[1.5]); many(x); same(m); same('a')
            nothing(1); pg_catalog.one(1); nope; t.nope; nope.id; public.t.id; t.id
            """
        );

    public static string[] Queries { get; } =
        Split(
            """
            SELECT * FROM a; SELECT * FROM a JOIN b USING (id, name) WHERE false GROUP BY 1, 2, 3, 4, 5 HAVING nope
            SELECT id, name, extra FROM a JOIN b USING (id, name); SELECT id FROM a JOIN b ON a.id = b.id
            SELECT 1 FROM a JOIN b USING (ref); SELECT 1 FROM a JOIN b USING (extra); SELECT 1 FROM a NATURAL JOIN b
            SELECT 1 FROM a JOIN b ON a.ref = b.ref; SELECT 1 FROM a JOIN b ON a.id; SELECT b.* FROM a, b
            SELECT * FROM a NATURAL JOIN (SELECT 1::bigint AS id, 2 AS k) s; SELECT a.id FROM a AS other
            SELECT j.extra FROM (a JOIN b USING (id)) j; SELECT j.id FROM a JOIN b USING (id) AS j
            SELECT * FROM a AS r (k, l); SELECT r.id FROM a AS r (k); SELECT 1 FROM a WHERE name; SELECT * FROM totals
            SELECT total + 1 FROM totals; SELECT 1 FROM totals WHERE newest = 1; SELECT latest FROM totals
            SELECT (SELECT extra FROM a) FROM b; SELECT (SELECT ref FROM a) FROM b; SELECT (SELECT b.ref FROM a) FROM b
            SELECT (SELECT public.a.ref FROM b AS a) FROM a; SELECT s.k FROM a, (SELECT a.id AS k) s
            SELECT s.k FROM a, LATERAL (SELECT a.id AS k) s; SELECT k FROM a LEFT JOIN LATERAL (SELECT ref k) s ON true
            SELECT 1 FROM a, b JOIN totals ON a.id = 1; SELECT s.id FROM (SELECT * FROM a, b) s
            SELECT k FROM (SELECT 1 k)
            SELECT id FROM a UNION SELECT id FROM b; SELECT ref FROM a UNION SELECT ref FROM b
            SELECT NULL AS k UNION SELECT 1; SELECT NULL AS k UNION SELECT NULL UNION SELECT 1
            SELECT 1 UNION SELECT 'a'
            SELECT m FROM t UNION ALL SELECT 'meh'; SELECT name FROM b EXCEPT SELECT name FROM a ORDER BY name
            VALUES (1, 'a'), (2.5, NULL); VALUES (1), (true); SELECT k + 1 FROM (VALUES ('1')) v (k)
            WITH w AS (SELECT id AS k FROM a) SELECT * FROM w; WITH w (l) AS (SELECT id FROM a) SELECT id FROM w
            WITH a AS (SELECT ref::text FROM a) SELECT * FROM a; WITH w AS (SELECT 'a' k) SELECT k = 1 FROM w
            WITH RECURSIVE w AS (SELECT 1 k UNION ALL SELECT k + 1 FROM w) SELECT k FROM w
            SELECT id AS k FROM a ORDER BY k; SELECT id AS k FROM a ORDER BY k + 1; SELECT a.id FROM a, b ORDER BY id
            SELECT lower(name) AS k FROM a GROUP BY ROLLUP (k); SELECT DISTINCT ON (k) id AS k FROM a
            SELECT id FROM a ORDER BY nope; SELECT name FROM a GROUP BY 1 HAVING count(*) > 'a'
            SELECT * FROM generate_series(1, 3); SELECT g + 1 FROM generate_series(1, 3) g
            SELECT * FROM t, unnest(vs) e WHERE e = 1; SELECT e.* FROM t, unnest(ms) WITH ORDINALITY e (k, place)
            SELECT e.* FROM t, jsonb_each(jb) e; SELECT e, value FROM t, jsonb_array_elements(jb) e
            SELECT 1 FROM t, json_each(jb); SELECT * FROM listed('ok'); SELECT * FROM listed('meh')
            SELECT l.nope FROM listed('ok') l; SELECT title(a) FROM a
            """
        );

    public static string[] Writes { get; } =
        Split(
            """
            INSERT INTO a VALUES (1, 'a', NULL); INSERT INTO a VALUES (1.5, 2); INSERT INTO a VALUES ('a')
            INSERT INTO a VALUES (1, 'a'), (2, true); INSERT INTO a (ref) VALUES ('a'); INSERT INTO a (nope) VALUES (1)
            INSERT INTO a (id) VALUES (DEFAULT); INSERT INTO a DEFAULT VALUES; INSERT INTO a SELECT * FROM a
            INSERT INTO a SELECT id, name, ref FROM b; INSERT INTO t (m) SELECT 'ok'; INSERT INTO t (m) SELECT 'meh'
            INSERT INTO t (m) SELECT DISTINCT 'ok'; INSERT INTO t (m) SELECT 'ok' UNION SELECT 'sad'
            INSERT INTO t (m) SELECT * FROM (VALUES ('ok')) v; INSERT INTO t (m) VALUES ('ok'), ('sad')
            INSERT INTO t (ints[1]) VALUES (1); INSERT INTO t (ints) VALUES (1); INSERT INTO t (jb) VALUES ('{"a": 1,}')
            INSERT INTO t (b) VALUES (1); INSERT INTO t (p) VALUES (ROW(1, 'a')); INSERT INTO t (vs) VALUES (ARRAY['a'])
            INSERT INTO a VALUES (1) ON CONFLICT (id) DO UPDATE SET name = excluded.name || a.name
            INSERT INTO a AS old VALUES (1) ON CONFLICT (id) DO UPDATE SET name = old.name WHERE old.id > 0
            INSERT INTO a VALUES (1) ON CONFLICT (id) DO UPDATE SET name = name || 'a'
            UPDATE t SET x = id; UPDATE t SET id = x; UPDATE t SET jb = j; UPDATE t SET jb = x; UPDATE t SET d = now()
            UPDATE t SET m = CASE WHEN b THEN 'ok' ELSE 'sad' END; UPDATE t SET m = CASE WHEN b THEN 'ok' ELSE m END
            UPDATE t SET am = big, em = 1, fe = m; UPDATE t SET ints[1] = 1, p.a = 1; UPDATE t SET m = DEFAULT
            UPDATE t SET (id, x) = (SELECT id, name FROM a); UPDATE t SET (id, u) = (1, x); UPDATE t SET ci = x, x = ci
            UPDATE a SET name = b.name FROM b WHERE a.id = b.id; UPDATE a SET name = name FROM b
            UPDATE a SET ref = b.ref FROM b; UPDATE a r SET id = 1 WHERE a.id = 1; UPDATE a SET id = b.id
            DELETE FROM a USING b WHERE a.ref = b.ref; DELETE FROM a WHERE id; DELETE FROM a WHERE ctid = '(0,1)'
            WITH w AS (INSERT INTO a VALUES (1) RETURNING ref) INSERT INTO b (id) SELECT ref FROM w
            WITH w AS (DELETE FROM a RETURNING *) INSERT INTO b (id) SELECT id FROM w
            MERGE INTO a USING b ON a.id = b.id WHEN NOT MATCHED THEN INSERT (id, name) VALUES (id, name)
            MERGE INTO a USING b ON a.id = b.id WHEN MATCHED THEN UPDATE SET ref = b.ref
            MERGE INTO a USING b ON a.id = b.id WHEN NOT MATCHED BY SOURCE THEN UPDATE SET name = name
            """
        );

    public static string[] IndexKeys { get; } =
        Split(
            """
            lower(x); tz::date; ts::date; id::text; ts::text; m::text; x::mood; x::int; x::date; xs::text; vs::text[]
            x || id; x || ts; x || m; concat(x, v); tz + iv; ts + iv; d < tz; d < ts; tz > '2020-01-01'; tz > now()
            d > current_date; date_trunc('day', tz); date_trunc('day', ts); date_trunc('day', d); m = 'ok'
            m IN ('ok', 'sad')
            extract(year FROM tz); tz AT TIME ZONE 'UTC'; to_tsvector(x); to_tsvector('english', x); to_char(ts, 'Y')
            (jb ->> 'a')::int; (jb ->> 'a')::timestamp; coalesce(ts, tz); coalesce(v, x); array_to_string(xs, ',')
            id + random(); two(id); two(u); one(id, x); many(n); day_of(tz); md5(u::text); ints[1]; digest(x, 'md5')
            """
        );

    public static string[] NotModelled { get; } =
        Split(
            """
            t; ROW(1, 2); (p).a; (p).*; xmin; t.ctid; t.to_jsonb; (SELECT a.title FROM a); (id, x) = (1, 'a')
            percentile_cont(0.5) WITHIN GROUP (ORDER BY id); (SELECT relname FROM pg_class LIMIT 1); NULL::a
            (SELECT k FROM jsonb_to_record(jb) AS r (k int)); (SELECT k FROM unnest(ints, xs) AS r (k, l))
            (SELECT a.id FROM a TABLESAMPLE system (1)); xmlelement(name a, x); JSON_VALUE(jb, '$.a')
            (SELECT k FROM JSON_TABLE(jb, '$[*]' COLUMNS (k int PATH '$')))
            """
        );

    private static string[] Split(string cases) => cases.Split([';', '\n'], StringSplitOptions.TrimEntries);
}
