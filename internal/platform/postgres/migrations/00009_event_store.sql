-- Which log the checkpoints count in. No row means the table events.

-- +goose Up
CREATE TABLE event_store (
    only_row    boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    identity    uuid NOT NULL,
    description text NOT NULL
);
