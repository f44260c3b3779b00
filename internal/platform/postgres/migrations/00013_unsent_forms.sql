-- What someone typed into a form of the site after their login had ended. It waits for their next login.

-- +goose Up
CREATE TABLE unsent_forms (
    username text REFERENCES users ON DELETE CASCADE,
    page     text,
    action   text NOT NULL,
    fields   text NOT NULL, -- URL-encoded
    expires  timestamptz NOT NULL,
    PRIMARY KEY (username, page)
);
