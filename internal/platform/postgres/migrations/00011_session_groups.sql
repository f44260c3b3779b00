-- A login through the sign-on provider carries the groups that the provider gave.

-- +goose Up
ALTER TABLE tokens ADD groups text[] NOT NULL DEFAULT '{}';
