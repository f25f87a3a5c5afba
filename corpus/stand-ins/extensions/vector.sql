-- pgvector's type, stored as text. Every distance is zero, and its index methods are B-trees.
CREATE TYPE @schema@.vector;
CREATE FUNCTION @schema@.vector_in(cstring) RETURNS @schema@.vector LANGUAGE internal IMMUTABLE STRICT AS 'textin';
CREATE FUNCTION @schema@.vector_out(@schema@.vector) RETURNS cstring LANGUAGE internal IMMUTABLE STRICT AS 'textout';
CREATE FUNCTION @schema@.vector_dimensions(cstring[]) RETURNS int LANGUAGE sql IMMUTABLE STRICT AS 'SELECT ($1::text::int[])[1]';
CREATE TYPE @schema@.vector (INPUT = @schema@.vector_in, OUTPUT = @schema@.vector_out, TYPMOD_IN = @schema@.vector_dimensions, LIKE = text);

CREATE FUNCTION @schema@.vector_distance(@schema@.vector, @schema@.vector) RETURNS float8 LANGUAGE sql IMMUTABLE STRICT RETURN 0;
CREATE OPERATOR @schema@.<-> (FUNCTION = @schema@.vector_distance, LEFTARG = @schema@.vector, RIGHTARG = @schema@.vector);
CREATE OPERATOR @schema@.<=> (FUNCTION = @schema@.vector_distance, LEFTARG = @schema@.vector, RIGHTARG = @schema@.vector);
CREATE OPERATOR @schema@.<#> (FUNCTION = @schema@.vector_distance, LEFTARG = @schema@.vector, RIGHTARG = @schema@.vector);

CREATE ACCESS METHOD hnsw TYPE INDEX HANDLER bthandler;
CREATE FUNCTION @schema@.vector_order(@schema@.vector, @schema@.vector) RETURNS int LANGUAGE sql IMMUTABLE STRICT RETURN 0;
CREATE OPERATOR CLASS @schema@.vector_ip_ops FOR TYPE @schema@.vector USING hnsw AS FUNCTION 1 @schema@.vector_order(@schema@.vector, @schema@.vector);

-- Vectors can be compared and sorted, as DISTINCT and the comparison of whole rows need.
CREATE FUNCTION @schema@.vector_cmp(@schema@.vector, @schema@.vector) RETURNS int LANGUAGE internal IMMUTABLE STRICT AS 'byteacmp';
CREATE FUNCTION @schema@.vector_lt(@schema@.vector, @schema@.vector) RETURNS boolean LANGUAGE internal IMMUTABLE STRICT AS 'bytealt';
CREATE FUNCTION @schema@.vector_le(@schema@.vector, @schema@.vector) RETURNS boolean LANGUAGE internal IMMUTABLE STRICT AS 'byteale';
CREATE FUNCTION @schema@.vector_eq(@schema@.vector, @schema@.vector) RETURNS boolean LANGUAGE internal IMMUTABLE STRICT AS 'byteaeq';
CREATE FUNCTION @schema@.vector_ge(@schema@.vector, @schema@.vector) RETURNS boolean LANGUAGE internal IMMUTABLE STRICT AS 'byteage';
CREATE FUNCTION @schema@.vector_gt(@schema@.vector, @schema@.vector) RETURNS boolean LANGUAGE internal IMMUTABLE STRICT AS 'byteagt';
CREATE OPERATOR @schema@.< (FUNCTION = @schema@.vector_lt, LEFTARG = @schema@.vector, RIGHTARG = @schema@.vector);
CREATE OPERATOR @schema@.<= (FUNCTION = @schema@.vector_le, LEFTARG = @schema@.vector, RIGHTARG = @schema@.vector);
CREATE OPERATOR @schema@.= (FUNCTION = @schema@.vector_eq, LEFTARG = @schema@.vector, RIGHTARG = @schema@.vector);
CREATE OPERATOR @schema@.>= (FUNCTION = @schema@.vector_ge, LEFTARG = @schema@.vector, RIGHTARG = @schema@.vector);
CREATE OPERATOR @schema@.> (FUNCTION = @schema@.vector_gt, LEFTARG = @schema@.vector, RIGHTARG = @schema@.vector);
CREATE OPERATOR CLASS @schema@.vector_ops DEFAULT FOR TYPE @schema@.vector USING btree AS
  OPERATOR 1 @schema@.<,
  OPERATOR 2 @schema@.<=,
  OPERATOR 3 @schema@.=,
  OPERATOR 4 @schema@.>=,
  OPERATOR 5 @schema@.>,
  FUNCTION 1 @schema@.vector_cmp(@schema@.vector, @schema@.vector);
