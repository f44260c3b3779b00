-- +goose Up
-- append_events judges a group of appends, no two of which share a stream or an
-- id. Append i has sizes[i] events, which follow one another in the other
-- arrays. Its result is the position of its last event, -1 if the stream is not
-- at the expected revision, or -2 if one of its ids belongs to another event.
-- One more number follows the results: the head before the group. A position
-- up to it belongs to an earlier try of that append.
--
-- The lock is held until commit, so positions become visible in order.
-- +goose StatementBegin
CREATE OR REPLACE FUNCTION append_events(
    streams text[], expected bigint[], sizes int[],
    ids uuid[], types text[], payloads text[], actors text[], times timestamptz[], causes text[]
) RETURNS bigint[] LANGUAGE plpgsql
SET enable_seqscan = off -- plans are cached while the table is still small
SET plan_cache_mode = force_generic_plan
AS $$
DECLARE
    results bigint[] := '{}';
    old_head bigint;
    head bigint;
    lo int;
    hi int := 0;
    any_known boolean;
    known int := 0;
    known_here int := 0;
    known_end bigint;
    stream_ends bigint[];
    positions bigint[] := array_fill(NULL::bigint, ARRAY[cardinality(ids)]); -- null for an event that is not added
    revisions bigint[] := positions;
    homes text[] := positions;
BEGIN
    PERFORM pg_advisory_xact_lock(hashtextextended('eventlog', 0));
    SELECT (SELECT coalesce(max(position), 0) FROM events),
        EXISTS (SELECT FROM events WHERE id = ANY (ids)),
        ARRAY(SELECT (SELECT revision FROM events WHERE stream = s ORDER BY revision DESC LIMIT 1) FROM unnest(streams) s)
    INTO old_head, any_known, stream_ends;
    head := old_head;
    FOR i IN 1 .. cardinality(streams) LOOP
        lo := hi + 1;
        hi := hi + sizes[i];
        IF any_known THEN
            SELECT count(*), count(*) FILTER (WHERE stream = streams[i]), max(position)
            INTO known, known_here, known_end FROM events WHERE id = ANY (ids[lo:hi]);
        END IF;
        IF known_here = sizes[i] THEN
            results[i] := known_end;
        ELSIF coalesce(stream_ends[i], -1) <> expected[i] THEN
            results[i] := -1;
        ELSIF known > 0 THEN
            results[i] := -2;
        ELSE
            FOR e IN lo .. hi LOOP
                head := head + 1;
                positions[e] := head;
                revisions[e] := expected[i] + 1 + e - lo;
                homes[e] := streams[i];
            END LOOP;
            results[i] := head;
        END IF;
    END LOOP;
    IF head > old_head THEN
        INSERT INTO events SELECT * FROM (
            SELECT unnest(positions) AS position, unnest(homes), unnest(revisions),
                unnest(ids), unnest(types), unnest(payloads), unnest(actors), unnest(times), unnest(causes)
        ) added WHERE position IS NOT NULL;
        PERFORM pg_notify('eventlog', head::text);
    END IF;
    RETURN results || old_head;
END $$;
-- +goose StatementEnd
