-- +goose Up
CREATE TABLE events (
    position bigint PRIMARY KEY,
    stream   text COLLATE "C" NOT NULL,
    revision bigint NOT NULL,
    id       uuid NOT NULL UNIQUE,
    type     text NOT NULL,
    data     text NOT NULL, -- JSON, byte for byte: jsonb would rewrite it
    actor    text NOT NULL,
    time     timestamptz NOT NULL,
    cause    text NOT NULL,
    UNIQUE (stream, revision)
);

-- append_events judges a group of appends one by one. Append i has sizes[i]
-- events, which follow one another in the other arrays. Its result is the
-- position of its last event, -1 if the stream is not at the expected
-- revision, or -2 if one of its ids belongs to another event.
--
-- The lock is held until commit, so positions become visible in order.
-- +goose StatementBegin
CREATE FUNCTION append_events(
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
    stream_end bigint;
BEGIN
    PERFORM pg_advisory_xact_lock(hashtextextended('eventlog', 0));
    SELECT coalesce(max(position), 0) INTO old_head FROM events;
    head := old_head;
    any_known := EXISTS (SELECT FROM events WHERE id = ANY (ids))
        OR (SELECT count(DISTINCT x) FROM unnest(ids) x) < cardinality(ids);
    FOR i IN 1 .. cardinality(streams) LOOP
        lo := hi + 1;
        hi := hi + sizes[i];
        IF any_known THEN
            SELECT count(*), count(*) FILTER (WHERE stream = streams[i]), max(position)
            INTO known, known_here, known_end FROM events WHERE id = ANY (ids[lo:hi]);
        END IF;
        SELECT revision INTO stream_end FROM events WHERE stream = streams[i] ORDER BY revision DESC LIMIT 1;
        IF known_here = sizes[i] THEN
            results[i] := known_end;
        ELSIF coalesce(stream_end, -1) <> expected[i] THEN
            results[i] := -1;
        ELSIF known > 0 THEN
            results[i] := -2;
        ELSE
            FOR e IN lo .. hi LOOP
                head := head + 1;
                INSERT INTO events VALUES (head, streams[i], expected[i] + 1 + e - lo,
                    ids[e], types[e], payloads[e], actors[e], times[e], causes[e]);
            END LOOP;
            results[i] := head;
        END IF;
    END LOOP;
    IF head > old_head THEN
        PERFORM pg_notify('eventlog', head::text);
    END IF;
    RETURN results;
END $$;
-- +goose StatementEnd
