-- How often each work was viewed and downloaded by people. Nothing is kept of who they were.

-- +goose Up
CREATE TABLE monthly_usage (
    work      uuid NOT NULL,
    month     date NOT NULL, -- its first day, in UTC
    views     bigint NOT NULL,
    downloads bigint NOT NULL,
    PRIMARY KEY (work, month)
);
