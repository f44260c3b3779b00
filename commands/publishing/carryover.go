package publishing

import (
	"context"
	"fmt"
	"time"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/event"
	"pressmark/domain/publication"
)

// carryOver gives an upload the restriction and the embargo of the unpublished
// one that it replaces, unless it states its own: a corrected file must not show
// what the first did not. It returns the event that holds the upload back, if any.
func (s *Service) carryOver(ctx context.Context, submission *publication.Submission, releaseAt *time.Time) ([]event.Event, error) {
	if len(submission.Problems) > 0 || submission.Correction {
		return nil, nil
	}
	id, err := s.Backlog.Previous(ctx, submission.UUIDs())
	var previous publication.Publication
	if id != 0 && err == nil {
		previous, err = s.load(ctx, id)
	}
	if id != 0 && err == nil {
		err = s.keepRestricted(ctx, submission, previous)
	}
	warn := func(format string, args ...any) {
		submission.Warnings = append(submission.Warnings, fmt.Sprintf(format, args...))
	}
	const layout = "2 January 2006, 15:04 UTC"
	switch now := commands.Now(); {
	case releaseAt == nil && previous.ReleaseAt.After(now):
		warn("It is held until %s, as publication %d of the same work is.", previous.ReleaseAt.UTC().Format(layout), id)
		return []event.Event{publication.Scheduled{At: previous.ReleaseAt}}, err
	case releaseAt == nil || releaseAt.IsZero():
	case releaseAt.After(now):
		return []event.Event{publication.Scheduled{At: *releaseAt}}, err
	default:
		warn("The release date, %s, has passed.", releaseAt.UTC().Format(layout))
	}
	return nil, err
}

// keepRestricted is for works that are new. One that is published keeps its own level.
func (s *Service) keepRestricted(ctx context.Context, submission *publication.Submission, previous publication.Publication) error {
	if !submission.AccessUnstated || submission.Access == access.Restricted {
		return nil
	}
	earlier, err := s.submission(ctx, previous)
	if err != nil || earlier.Access != access.Restricted {
		return err
	}
	heads, err := s.Archive.Heads(ctx, submission.UUIDs())
	if len(heads) == 0 {
		submission.Access = access.Restricted
		submission.Warnings = append(submission.Warnings, fmt.Sprintf("It is for patrons only, as publication %d of the same work is.", previous.ID))
	}
	return err
}
