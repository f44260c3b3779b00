-- Readers' own highlights and notes. They go with their account.

-- +goose Up
CREATE TABLE annotations (
    id         uuid PRIMARY KEY,
    username   text NOT NULL REFERENCES users ON DELETE CASCADE,
    work       uuid NOT NULL,
    major      integer NOT NULL,
    minor      integer NOT NULL,
    part       text NOT NULL,
    part_title text NOT NULL,
    exact      text NOT NULL,
    prefix     text NOT NULL,
    suffix     text NOT NULL,
    colour     text NOT NULL,
    note       text NOT NULL,
    created    timestamptz NOT NULL,
    modified   timestamptz NOT NULL,
    paragraph  text NOT NULL
);
CREATE INDEX ON annotations (username, work);
