-- What the library's readers log in with, and what signs their links.

-- +goose Up
ALTER TABLE users ADD id bigint GENERATED ALWAYS AS IDENTITY UNIQUE;

-- A refresh token names the hash of its access token.
ALTER TABLE tokens ADD renews bytea;
CREATE INDEX ON tokens (renews) WHERE renews IS NOT NULL;

CREATE TABLE wrong_passwords (
    address  text NOT NULL,
    username text NOT NULL,
    at       timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON wrong_passwords (address);
CREATE INDEX ON wrong_passwords (at);

CREATE TABLE signing_keys (
    purpose text PRIMARY KEY,
    key     bytea NOT NULL
);
