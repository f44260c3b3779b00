package publishing

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"pressmark/commands"
	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/erasure"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/background"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/spool"
)

func (s *Service) postPublication(w http.ResponseWriter, r *http.Request) error {
	id, err := s.Receive(w, r)
	if err != nil {
		return err
	}
	reply, err := s.Describe(r.Context(), id)
	if err != nil {
		notice := fmt.Sprintf("The upload was recorded, but cannot be described yet. Follow it at /publications/%d.", id)
		if outage := postgres.Outage(err); outage != nil {
			notice, err = outage.Notice+" "+notice, errors.New(err.Error())
		}
		return &fault.Outage{Kind: fault.Unavailable, Notice: notice, Cause: err}
	}
	return httpkit.Reply(w, http.StatusOK, reply)
}

// Receive opens a publication for the files in a multipart form, and returns once it can be read.
func (s *Service) Receive(w http.ResponseWriter, r *http.Request) (int64, error) {
	upload := form{shelf: spool.Shelf{Dir: s.Spool}}
	defer upload.shelf.Close()
	if err := upload.receive(w, r, s.Limits); err != nil {
		return 0, err
	}
	id, err := s.submit(r.Context(), &upload)
	if err == nil {
		s.Store.Settle(r.Context())
	}
	return id, err
}

func (s *Service) submit(ctx context.Context, f *form) (int64, error) {
	if id, err := submittedBefore(ctx); err != nil {
		return 0, err
	} else if id != 0 {
		s.advanceOrLeave(ctx, id)
		return id, nil
	}
	opts, err := f.options()
	if err != nil {
		return 0, err
	}
	if err := s.Readers.Acquire(ctx, 1); err != nil {
		return 0, err
	}
	defer s.Readers.Release(1)
	upload, err := intake.OpenParts(f.parts, s.Limits.Intake, s.Formats...)
	if err != nil {
		return 0, err
	}
	defer upload.Close()
	if opts.Publisher, err = publisherOf(access.CallerOf(ctx), upload); err != nil {
		return 0, err
	}
	if upload.Identifier() != "" {
		// Two uploads of one new book must not each make a book.
		var release func()
		if ctx, release, err = postgres.Hold(ctx, s.DB, "package "+upload.Identifier()); err != nil {
			return 0, err
		}
		defer release()
	}
	id, err := s.record(ctx, upload, opts, httpkit.Truthy(f.fields["pre-publication"]))
	if err == nil {
		s.advanceOrLeave(ctx, id)
	}
	return id, err
}

// submittedBefore is the publication that an earlier attempt at the request opened, or 0.
func submittedBefore(ctx context.Context) (int64, error) {
	earlier, err := commands.Earlier(ctx, func(e eventlog.Recorded) bool { return e.Type == publication.Submitted{}.EventType() })
	if len(earlier) == 0 {
		return 0, err
	}
	return publication.IDOf(earlier[0].Stream), err
}

func publisherOf(caller access.Caller, upload *intake.Upload) (string, error) {
	switch {
	case upload.Ordinary() && caller.User == "":
		return "", fault.New(fault.Forbidden, "This key names no user, so nobody would be the publisher.")
	case upload.Ordinary():
		return caller.User, nil
	case !caller.ActsFor(upload.Publisher()):
		return "", fault.New(fault.Forbidden, "The package names %q as its publisher (dc:creator). Only that user or a trusted key may send it.", upload.Publisher())
	}
	return upload.Publisher(), nil
}

// record reads the upload into the blob store and opens its publication.
func (s *Service) record(ctx context.Context, upload *intake.Upload, opts intake.Options, trial bool) (int64, error) {
	if err := s.Store.CatchUp(ctx, rights.Stream, archive.Stream); err != nil {
		return 0, err
	}
	ctx, release, err := postgres.HoldShared(ctx, s.DB, erasure.Lock)
	if err != nil {
		return 0, err
	}
	defer release()
	var submission publication.Submission
	err = background.Do(func() (err error) {
		submission, err = upload.Read(ctx, s.Store.Blobs, known{s, opts.Publisher}, opts)
		return err
	})
	if err != nil {
		return 0, err
	}
	if err := s.warnOfMissingRecipe(ctx, &submission, opts.Recipe); err != nil {
		return 0, err
	}
	manifest, err := blob.PutJSON(ctx, s.Store.Blobs, submission)
	if err != nil {
		return 0, err
	}
	return s.open(ctx, publication.Submitted{Publisher: opts.Publisher, Submission: manifest, Trial: trial}, submission)
}

func (s *Service) warnOfMissingRecipe(ctx context.Context, submission *publication.Submission, name string) error {
	for _, work := range submission.Works {
		if name == "" || work.Kind != content.Book {
			continue
		}
		found, err := s.hasRecipe(ctx, work)
		if err != nil {
			return err
		}
		if !found {
			submission.Warnings = append(submission.Warnings, fmt.Sprintf("No recipe is called %q, so %q is not baked.", name, work.Metadata.Title))
		}
	}
	return nil
}

// open takes the next free id. The log settles a race with another process.
func (s *Service) open(ctx context.Context, submitted publication.Submitted, submission publication.Submission) (int64, error) {
	s.numbering.Lock()
	defer s.numbering.Unlock()
	last, err := s.Publications.LastID(ctx)
	if err != nil {
		return 0, err
	}
	for submitted.ID = max(last, s.lastID) + 1; ; submitted.ID++ {
		// Ids leave no gaps, so another attempt has taken a lower one or will want this one.
		if id, err := submittedBefore(ctx); id != 0 || err != nil {
			return id, err
		}
		err := s.Store.Append(ctx, publication.Stream(submitted.ID), eventlog.NoStream, publication.Submit(submitted, submission)...)
		if err == nil {
			s.lastID = submitted.ID
		}
		if !errors.Is(err, eventlog.ErrConflict) {
			return submitted.ID, err
		}
	}
}
