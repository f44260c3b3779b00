-- A title. Its id, like a file's, is in its event. Where the event has none, ids
-- count in the order of the archive's one stream, so a rebuild keeps those too.
CREATE TABLE items (
    id      integer PRIMARY KEY,
    uuid    uuid NOT NULL UNIQUE,
    kind    text NOT NULL,
    major   integer NOT NULL DEFAULT 0, -- this and the rest describe the latest version
    minor   integer NOT NULL DEFAULT 0,
    revised timestamptz,
    card    jsonb                       -- null while no version is served
);

-- The versions of books that are served once they are baked.
CREATE TABLE unbaked (
    ident    text PRIMARY KEY,
    document json NOT NULL
);

-- What the kept file of a version was found to state, should the title go back to that version.
CREATE TABLE originals (
    ident text PRIMARY KEY,
    found json NOT NULL -- archive.OriginalRead
);

-- The manifest that has a version whose PDF was read after its commit.
CREATE TABLE readings (
    ident   text PRIMARY KEY,
    release text NOT NULL
);

CREATE TABLE files (
    id      integer PRIMARY KEY,
    item    integer NOT NULL,
    work    uuid NOT NULL, -- the title, or the attached file's own work
    slot    text NOT NULL, -- the format of an export; empty for an uploaded file
    version text NOT NULL, -- of that work
    file    jsonb,         -- null while there is none
    UNIQUE (work, slot)
);
CREATE INDEX ON files (item);

-- The pages of each book, whose texts are in the search model's index.
CREATE TABLE pages (
    item    integer NOT NULL,
    page    uuid NOT NULL,
    version text NOT NULL
);
CREATE INDEX ON pages (item);
CREATE INDEX ON pages (page);

CREATE TABLE uses (
    item    integer NOT NULL,
    work    uuid NOT NULL,
    version text NOT NULL,
    field   smallint NOT NULL,
    text    integer NOT NULL,
    PRIMARY KEY (work, field)
);
CREATE INDEX ON uses (text);
