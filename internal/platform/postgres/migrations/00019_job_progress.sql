-- +goose Up

-- How many steps the attempt under way has taken, if its handler counts them.
ALTER TABLE jobs ADD COLUMN progress integer NOT NULL DEFAULT 0;
