-- Books that are being edited, and the corrections that readers suggest. Both are private, so no event holds them.

-- +goose Up
CREATE TABLE drafts (
    book     uuid PRIMARY KEY,
    serial   uuid NOT NULL, -- changes with each save
    document json NOT NULL, -- draft.Draft
    saved    timestamptz NOT NULL,
    saved_by text NOT NULL
);

-- The texts and pictures that a draft's document names.
CREATE TABLE draft_files (
    book uuid REFERENCES drafts ON DELETE CASCADE,
    hash text,
    data bytea NOT NULL,
    PRIMARY KEY (book, hash)
);

CREATE TABLE suggestions (
    id          uuid PRIMARY KEY,
    book        uuid NOT NULL,
    version     text NOT NULL, -- of the book, as it was read
    page        uuid NOT NULL,
    page_title  text NOT NULL,
    reader      text REFERENCES users ON DELETE SET NULL,
    created     timestamptz NOT NULL,
    exact       text NOT NULL,
    prefix      text NOT NULL,
    suffix      text NOT NULL,
    replacement text NOT NULL,
    comment     text NOT NULL,
    publication bigint NOT NULL DEFAULT 0, -- that makes the correction, once it is accepted
    reason      text NOT NULL DEFAULT ''   -- why it was declined
);
CREATE INDEX ON suggestions (book, created);
CREATE INDEX ON suggestions (reader, created);
