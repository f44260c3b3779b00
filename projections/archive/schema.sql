-- A book or a page, with what all its versions share.
CREATE TABLE works (
    uuid         uuid PRIMARY KEY,
    kind         text NOT NULL,
    legacy_id    bigint NOT NULL,
    access       text NOT NULL,
    people       text[] NOT NULL,
    part_of      uuid,             -- the book in which a page was first published, or a library file's title
    parent       uuid,             -- the work that it is derived from
    head_major   integer NOT NULL, -- the highest version that is not withdrawn; failing that, the highest
    head_minor   integer NOT NULL,
    last_major   integer NOT NULL, -- the highest version
    last_minor   integer NOT NULL,
    vacant       boolean NOT NULL DEFAULT false, -- each of its versions is withdrawn
    canonical    uuid,
    created_at   bigint NOT NULL,  -- this and the other bigint times are log positions
    changed_at   bigint NOT NULL,  -- caches evict by it
    -- The latest version: the highest that is served. Null until there is one.
    latest_major integer,
    latest_minor integer,
    revised      timestamptz,
    title        text,
    language     text,
    subjects     text[],
    first_author text,
    derived      boolean,
    imprint      text,             -- a hash of its content.Edition, if it states any
    series       text,
    series_set   text,
    monograph    boolean,          -- a library title that is read from its PDF
    -- Set while withdrawn. withdrawn_with is the work that the moderator named.
    withdrawn_with uuid,
    withdrawn_at   bigint,
    withdrawn_on   timestamptz,
    reason         text,
    purged         boolean NOT NULL DEFAULT false,
    UNIQUE (kind, legacy_id)
);
CREATE INDEX ON works (changed_at);
CREATE INDEX ON works USING gin (people) WHERE access <> 'open';
CREATE INDEX ON works (revised, uuid);
CREATE INDEX ON works (part_of) WHERE part_of IS NOT NULL;
CREATE INDEX ON works (parent) WHERE parent IS NOT NULL;
CREATE INDEX ON works (first_author, created_at, uuid);
CREATE INDEX ON works (withdrawn_with) WHERE withdrawn_with IS NOT NULL;

-- What harvesters are told of each work that is public, or was.
CREATE TABLE records (
    uuid    uuid PRIMARY KEY,
    stamped timestamptz NOT NULL,
    source  text,            -- changes when the record does; null while it is deleted
    sets    text[] NOT NULL, -- that of its kind, then that of its series
    series  text NOT NULL
);
CREATE INDEX ON records (stamped, uuid);
CREATE INDEX ON records (series) WHERE series <> '';

-- If two works have the same short id, the first keeps it.
CREATE TABLE short_ids (
    short text PRIMARY KEY,
    uuid  uuid NOT NULL
);

CREATE TABLE versions (
    uuid        uuid NOT NULL,
    major       integer NOT NULL,
    minor       integer NOT NULL,
    publication bigint NOT NULL,
    revised     timestamptz NOT NULL,
    message     text NOT NULL,
    submitter   json NOT NULL,
    print_style text NOT NULL,
    document    json NOT NULL, -- content.Published
    state       integer NOT NULL,
    served      boolean NOT NULL, -- stays true through a rebake
    edition     bigint NOT NULL,  -- the log position of its last commit, bake request or bake
    baked_tree  json,
    baked_on    timestamptz,
    recipe      json,
    problem     text NOT NULL DEFAULT '',
    warnings    json,
    -- Set while this version is withdrawn. withdrawn_with is the version that the moderator named.
    withdrawn_with text,
    withdrawn_at   bigint,
    withdrawn_on   timestamptz,
    reason         text,
    purged         boolean NOT NULL DEFAULT false,
    PRIMARY KEY (uuid, major, minor)
);
CREATE INDEX ON versions (print_style) WHERE minor > 0;
CREATE INDEX ON versions (withdrawn_with) WHERE withdrawn_with IS NOT NULL;

-- The pages in the raw and in the baked tree of each version of a book.
CREATE TABLE placements (
    book       uuid NOT NULL,
    major      integer NOT NULL,
    minor      integer NOT NULL,
    baked      boolean NOT NULL,
    page       uuid NOT NULL,
    page_major integer NOT NULL,
    page_minor integer NOT NULL,
    short      text NOT NULL,
    kind       text NOT NULL,
    title      text NOT NULL, -- title and body are set for baked pages
    body       text NOT NULL,
    PRIMARY KEY (book, major, minor, baked, page, page_major)
);
CREATE INDEX ON placements (page) WHERE NOT baked;

-- Who uploaded which bytes. A borrowed resource has no row.
CREATE TABLE files (
    sha1       text NOT NULL,
    work       uuid NOT NULL,
    md5        text NOT NULL,
    resource   json NOT NULL, -- content.Resource
    created_at bigint NOT NULL,
    withdrawn  boolean NOT NULL DEFAULT false, -- only withdrawn versions of the work have it
    PRIMARY KEY (sha1, work)
);
CREATE INDEX ON files (sha1, created_at, work);
CREATE INDEX ON files (md5);
CREATE INDEX ON files (work);

CREATE TABLE exports (
    uuid    uuid NOT NULL,
    major   integer NOT NULL,
    minor   integer NOT NULL,
    format  text NOT NULL,
    file    text NOT NULL,
    size    bigint NOT NULL,
    problem text NOT NULL,
    created timestamptz NOT NULL,
    PRIMARY KEY (uuid, major, minor, format)
);

CREATE TABLE commits (
    publication bigint PRIMARY KEY,
    release     text NOT NULL
);

-- The version that each upload of a work was given, also if it changed nothing.
CREATE TABLE uploads (
    uuid        uuid NOT NULL,
    publication bigint NOT NULL,
    major       integer NOT NULL,
    minor       integer NOT NULL,
    PRIMARY KEY (uuid, publication)
);
