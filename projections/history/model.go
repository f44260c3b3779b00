// Package history is the read model of what happened: the public list of
// changes, and the steps that each work has been through.
package history

import (
	"context"

	"pressmark/domain/archive"
	"pressmark/domain/publication"
	"pressmark/domain/record"
	"pressmark/domain/rights"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
)

// Name is the model's name and schema.
const Name = "history"

const schema = `
CREATE TABLE works (
	uuid      uuid PRIMARY KEY,
	kind      text NOT NULL,
	access    text NOT NULL,
	path      text NOT NULL,
	withdrawn boolean NOT NULL DEFAULT false
);
CREATE TABLE versions (
	work    uuid,
	version text,
	title   text NOT NULL,
	served  boolean NOT NULL DEFAULT false,
	PRIMARY KEY (work, version)
);
-- The records that have been public.
CREATE TABLE records (id text COLLATE "C" PRIMARY KEY, hidden boolean NOT NULL);

-- Only what was public when it happened. Rows are added in order, and never changed.
CREATE TABLE changes (
	event    bigint,  -- counts the events that made changes
	n        integer, -- among those of one event
	time     timestamptz NOT NULL,
	action   text NOT NULL,
	work     uuid,
	record   text COLLATE "C",
	version  text NOT NULL,
	PRIMARY KEY (event, n)
);

CREATE TABLE publications (id bigint PRIMARY KEY, people text[] NOT NULL, committed boolean NOT NULL DEFAULT false);
CREATE TABLE uploads (work uuid, publication bigint, PRIMARY KEY (work, publication));
-- A step without a work concerns all that its publication uploads.
CREATE TABLE steps (
	position    bigint,
	n           integer,
	time        timestamptz NOT NULL,
	action      text NOT NULL,
	actor       text NOT NULL,
	work        uuid,
	publication bigint,
	version     text NOT NULL,
	detail      text NOT NULL,
	PRIMARY KEY (position, n)
);
CREATE INDEX ON steps (work);
CREATE INDEX ON steps (publication) WHERE work IS NULL;`

// Action is what happened. The texts are on the wire.
type Action string

const (
	submitted     Action = "submitted"
	accepted      Action = "accepted"
	declined      Action = "declined"
	approved      Action = "approved"
	rejected      Action = "rejected"
	failed        Action = "failed"
	committed     Action = "committed"
	published     Action = "published"
	bakeRequested Action = "bake-requested"
	baked         Action = "baked"
	bakeFailed    Action = "bake-failed"
	revised       Action = "revised"
	withdrawn     Action = "withdrawn"
	restored      Action = "restored"
	purged        Action = "purged"
)

// Model builds the tables of the history.
func Model(blobs blob.Store) projector.Model {
	return projector.Model{Name: Name, Version: 2, Schema: schema, Handler: projections.Each(
		func(ctx context.Context, s projections.Step) error { return step{s, blobs}.apply(ctx) },
		publication.Events, rights.Events, archive.Events, record.Events)}
}

type step struct {
	projections.Step
	blobs blob.Store
}

func (s step) apply(ctx context.Context) error {
	switch e := s.Event.(type) {
	case publication.Submitted:
		return s.submit(ctx, e)
	case publication.Approved:
		return s.judge(ctx, approved)
	case publication.Rejected:
		return s.judge(ctx, rejected)
	case publication.Failed:
		return s.judge(ctx, failed)
	case rights.RequestsAnswered:
		return s.answer(ctx, e.Answers)
	case archive.VersionsCommitted:
		return s.commit(ctx, e)
	case archive.BakeRequested:
		return s.noteEach(ctx, bakeRequested, "", e.Books...)
	case archive.BookBaked:
		return projections.InOrder(
			func() error { return s.noteEach(ctx, baked, e.Recipe.Name, e.Book) },
			func() error { return s.serve(ctx, e.Book) })
	case archive.BakeFailed:
		return s.noteEach(ctx, bakeFailed, "", e.Book)
	case archive.WorksWithdrawn:
		return s.takeDown(ctx, withdrawn, e.Works)
	case archive.WorksRestored:
		return s.takeDown(ctx, restored, e.Works)
	case archive.WorksPurged:
		return s.takeDown(ctx, purged, e.Works)
	case record.Revised:
		return s.revise(ctx, record.OfStream(s.Stream), e)
	}
	return nil
}
