-- +goose Up

ALTER TABLE jobs
    -- The claims under which it began to run and never ended: one for each death
    -- of its process, and that of an attempt under way.
    ADD COLUMN unended uuid[] NOT NULL DEFAULT '{}',
    -- It was given up, and an administrator has retried it.
    ADD COLUMN retried boolean NOT NULL DEFAULT false;
