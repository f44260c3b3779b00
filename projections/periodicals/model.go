// Package periodicals is the read model of magazines and their issues, each at
// its newest version.
package periodicals

import (
	"context"

	"pressmark/domain/archive"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
)

// Name is the model's name and schema.
const Name = "periodicals"

const schema = `
CREATE TABLE works (
	uuid       uuid PRIMARY KEY,
	id         text COLLATE "C" NOT NULL,
	kind       text NOT NULL,
	created_at bigint NOT NULL, -- a log position
	access     text NOT NULL,
	people     text[] NOT NULL,
	withdrawn  boolean NOT NULL DEFAULT false,
	reason     text NOT NULL DEFAULT ''
);
CREATE INDEX ON works (id);

-- The rest is read from the TEI. A purge deletes the edition, and all below with it.
CREATE TABLE editions (
	work     uuid PRIMARY KEY,
	magazine text COLLATE "C" NOT NULL, -- empty for a magazine
	day      text COLLATE "C" NOT NULL,
	edition  json NOT NULL,
	pages    json NOT NULL
);
CREATE INDEX ON editions (magazine);
CREATE TABLE constituents (
	work        uuid NOT NULL REFERENCES editions ON DELETE CASCADE,
	position    integer NOT NULL,
	constituent json NOT NULL,
	PRIMARY KEY (work, position)
);
CREATE TABLE constituent_texts (
	work          uuid NOT NULL REFERENCES editions ON DELETE CASCADE,
	position      integer NOT NULL,
	id            text NOT NULL,
	title         text NOT NULL,
	short         text NOT NULL, -- the title without its subtitle
	language      text NOT NULL,
	heading       text NOT NULL, -- title and bylines
	text          text NOT NULL,
	heading_terms text[] COLLATE "C" NOT NULL,
	terms         text[] COLLATE "C" NOT NULL, -- of heading and text
	PRIMARY KEY (work, position)
);
CREATE INDEX ON constituent_texts USING gin (terms);
CREATE TABLE byline_words (
	work     uuid NOT NULL REFERENCES editions ON DELETE CASCADE,
	position integer NOT NULL,
	word     text COLLATE "C" NOT NULL,
	PRIMARY KEY (work, position, word)
);
CREATE INDEX ON byline_words (word);
CREATE TABLE page_texts (
	work  uuid NOT NULL REFERENCES editions ON DELETE CASCADE,
	page  integer NOT NULL,
	text  text NOT NULL,
	words json,
	lines json,
	PRIMARY KEY (work, page)
);`

// Model builds the tables of magazines.
func Model(blobs blob.Store) projector.Model {
	return projector.Model{Name: Name, Version: 2, Schema: schema, Handler: projections.Each(
		func(ctx context.Context, s projections.Step) error { return step{s, blobs}.apply(ctx) }, archive.Events)}
}
