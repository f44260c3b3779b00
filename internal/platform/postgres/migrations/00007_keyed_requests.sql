-- The writes that were sent with an Idempotency-Key. Digests, replies and notes
-- are made with a secret that only the caller has.

-- +goose Up
CREATE TABLE keyed_requests (
    id      bytea PRIMARY KEY, -- a hash of the caller and the key
    digest  bytea NOT NULL,
    mark    uuid NOT NULL,     -- ends the cause of each event that it records
    after   bigint NOT NULL,   -- a position of the log before all of those
    reply   bytea,
    expires timestamptz NOT NULL
);
CREATE INDEX ON keyed_requests (expires);

CREATE TABLE keyed_notes (
    request bytea REFERENCES keyed_requests ON DELETE CASCADE,
    name    text,
    note    bytea NOT NULL,
    PRIMARY KEY (request, name)
);
