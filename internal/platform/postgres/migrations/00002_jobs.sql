-- +goose Up

-- How far each reactor has read the log.
CREATE TABLE reactors (
    name     text PRIMARY KEY,
    version  int NOT NULL DEFAULT 0,
    position bigint NOT NULL DEFAULT 0,
    problem  text NOT NULL DEFAULT ''
);

CREATE TABLE jobs (
    kind        text NOT NULL,
    key         text NOT NULL,
    priority    bigint NOT NULL,
    arrival     bigint GENERATED ALWAYS AS IDENTITY,
    run_at      timestamptz NOT NULL DEFAULT now(), -- nobody takes it earlier
    claim       uuid,                               -- set while a process has it
    lease_until timestamptz,
    again       boolean NOT NULL DEFAULT false,     -- asked for since it was taken
    attempts    int NOT NULL DEFAULT 0,
    last_error  text NOT NULL DEFAULT '',
    PRIMARY KEY (kind, key)
);
CREATE INDEX jobs_in_order ON jobs (kind, priority DESC, arrival);
