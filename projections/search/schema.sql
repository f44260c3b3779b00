-- A book or a page. The nullable columns describe its latest version.
CREATE TABLE works (
    id         integer PRIMARY KEY, -- small, to index arrays
    uuid       uuid NOT NULL UNIQUE,
    changed_at bigint NOT NULL,     -- a log position; readers fetch what is newer than their copy
    major      integer,
    minor      integer,
    profile    json,                -- what matching, sorting and counting need
    card       json,                -- what a result shows
    folded     text[]               -- the fields that are searched for substrings
);
CREATE INDEX ON works (changed_at);

CREATE TABLE versions (
    uuid     uuid NOT NULL,
    version  text NOT NULL,
    language text NOT NULL,
    release  text NOT NULL,
    served    boolean NOT NULL,
    withdrawn boolean NOT NULL DEFAULT false, -- only to choose the latest
    PRIMARY KEY (uuid, version)
);

-- Which version has which text. A text is kept while it has a use.
CREATE TABLE uses (
    uuid    uuid NOT NULL,
    version text NOT NULL,
    field   smallint NOT NULL,
    text    integer NOT NULL,
    PRIMARY KEY (uuid, version, field, text)
);
CREATE INDEX ON uses (text);

-- The pages of each bake. Their texts are among the book's uses.
CREATE TABLE baked_pages (
    book       uuid NOT NULL,
    version    text NOT NULL,
    page       uuid NOT NULL,
    baked_on   timestamptz NOT NULL,
    title      text NOT NULL,
    chapter    text NOT NULL,
    body_text  integer NOT NULL,
    title_text integer, -- of a composite page, which has no row in works
    PRIMARY KEY (book, version, page)
);
CREATE INDEX ON baked_pages (body_text);
