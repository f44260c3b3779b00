package publishing

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"pressmark/commands"
	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/platform/background"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/memory"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/wait"
)

// Submit opens a publication for uploaded files.
type Submit struct {
	Caller access.Caller
	Files  []intake.Part
	// Options.Publisher is ignored: the caller, or the package, names the publisher.
	Options intake.Options
	// Trial is CNX's pre-publication: it is checked and accepted, but never archived.
	Trial bool
	// ReleaseAt is the time before which it is not published. If it is nil, the
	// embargo of an unpublished upload of the same work goes on.
	ReleaseAt *time.Time
	// Warnings are about the request, and join those about the files.
	Warnings []string
}

// Run returns the publication's id once it has gone as far as it can, and can be read.
func (cmd Submit) Run(ctx context.Context, s *Service) (id int64, err error) {
	if ctx, err = commands.Authorize(ctx, cmd.Caller); err != nil {
		return 0, err
	}
	switch id, err = submittedBefore(ctx); {
	case id != 0:
		s.leaveToJob(s.Advance(ctx, id))
	case err == nil:
		id, err = s.admit(ctx, cmd.Caller, func(ctx context.Context) (int64, error) { return s.submit(ctx, cmd) })
	}
	if err == nil {
		s.settle(ctx, id)
	}
	return id, err
}

func (s *Service) submit(ctx context.Context, cmd Submit) (int64, error) {
	if err := wait.Acquire(ctx, s.Readers, 1); err != nil {
		return 0, err
	}
	defer s.Readers.Release(1)
	upload, err := intake.OpenPartsAs(ctx, cmd.Options.As, cmd.Files, s.Limits.Intake, s.Formats...)
	if err != nil {
		return 0, err
	}
	defer upload.Close()
	if cmd.Options.Publisher, err = publisherOf(cmd.Caller, upload); err != nil {
		return 0, err
	}
	store := s.Store
	if upload.Identifier() != "" {
		// Held until the ids are claimed, or two uploads of one new book would each make a book.
		lock, err := postgres.Lock(ctx, s.DB, "package "+upload.Identifier())
		if err != nil {
			return 0, err
		}
		defer lock.Release()
		store = store.Holding(lock)
	}
	id, err := s.record(ctx, store, cmd, func(known intake.Known) (publication.Submission, error) {
		return upload.Read(ctx, s.Store.Blobs, known, cmd.Options)
	})
	if err == nil {
		s.leaveToJob(s.Advance(ctx, id))
	}
	return id, err
}

// submittedBefore is the publication that an earlier attempt at the request opened, or 0.
func submittedBefore(ctx context.Context) (int64, error) {
	earlier, err := commands.Earlier(ctx, func(e eventlog.Recorded) bool { return event.Is(e.Type, publication.Submitted{}) })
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
func (s *Service) record(ctx context.Context, store *commands.Store, cmd Submit, read func(intake.Known) (publication.Submission, error)) (int64, error) {
	if err := s.Store.CatchUp(ctx, rights.Stream, archive.Stream, publication.Model); err != nil {
		return 0, err
	}
	store, release, err := store.BlockPurges(ctx, s.DB)
	if err != nil {
		return 0, err
	}
	defer release()
	defer memory.Release(ctx) // what follows waits for read models, which may need it
	// A trusted key reads as the user for whom it publishes.
	reader := cmd.Caller
	reader.User = cmd.Options.Publisher
	var submission publication.Submission
	err = background.Do(func() (err error) {
		submission, err = read(lookup{s, reader})
		return err
	})
	if err != nil {
		return 0, err
	}
	if err := s.warnOfMissingRecipe(ctx, &submission, cmd.Options.Recipe); err != nil {
		return 0, err
	}
	submission.Warnings = slices.Concat(cmd.Warnings, submission.Warnings)
	embargo, err := s.carryOver(ctx, &submission, cmd.ReleaseAt)
	if err != nil {
		return 0, err
	}
	return s.open(ctx, store, publication.Submitted{Publisher: cmd.Options.Publisher, Trial: cmd.Trial}, submission, embargo...)
}

func (s *Service) warnOfMissingRecipe(ctx context.Context, submission *publication.Submission, name string) error {
	for _, work := range submission.Works {
		if name == "" && !submission.OwnIDs || work.Metadata.PrintStyle == "" || work.Kind != content.Book {
			continue
		}
		found, err := s.hasRecipe(ctx, work)
		if err != nil {
			return err
		}
		if !found {
			submission.Warnings = append(submission.Warnings, fmt.Sprintf("No recipe is called %q, so %q is not baked.", work.Metadata.PrintStyle, work.Metadata.Title))
		}
	}
	return nil
}

// storeManifests stores the whole manifest and the skeleton that names it, side by side.
func (s *Service) storeManifests(ctx context.Context, submission publication.Submission) (skeleton blob.Hash, err error) {
	whole, err := json.Marshal(submission)
	if err != nil {
		return "", err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() (err error) {
		_, err = blob.PutBytes(ctx, s.Store.Blobs, whole)
		return err
	})
	group.Go(func() (err error) {
		skeleton, err = blob.PutJSON(ctx, s.Store.Blobs, submission.Skeleton(blob.Sum(whole)))
		return err
	})
	err = group.Wait()
	return skeleton, err
}

// open stores the manifests, and appends the first events under the next free id.
// If another process takes that id first, the append conflicts.
func (s *Service) open(ctx context.Context, store *commands.Store, submitted publication.Submitted, submission publication.Submission, more ...event.Event) (_ int64, err error) {
	if submitted.Submission, err = s.storeManifests(ctx, submission); err != nil {
		return 0, err
	}
	s.idMu.Lock()
	defer s.idMu.Unlock()
	last, err := s.Publications.LastID(ctx)
	if err != nil {
		return 0, err
	}
	for submitted.ID = max(last, s.lastID) + 1; ; submitted.ID++ {
		// Ids have no gaps, so a concurrent attempt at this request has taken a lower one, or will conflict on this one.
		if id, err := submittedBefore(ctx); id != 0 || err != nil {
			return id, err
		}
		err := store.Append(ctx, publication.Stream(submitted.ID), eventlog.NoStream, append(publication.Submit(submitted, submission), more...)...)
		if err == nil {
			s.lastID = submitted.ID
		}
		if !errors.Is(err, eventlog.ErrConflict) {
			return submitted.ID, err
		}
	}
}
