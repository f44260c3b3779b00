package publishing

import (
	"context"

	"pressmark/commands"
	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/publication"
	"pressmark/internal/platform/blob"
)

// SubmitEdit opens a publication for a draft.
type SubmitEdit struct {
	Caller access.Caller
	// Read gives the draft. It is called once nothing can purge the pages that it names.
	Read func(context.Context) (intake.Edit, error)
}

// Run returns the publication's id once it has gone as far as it can, and can be read.
func (cmd SubmitEdit) Run(ctx context.Context, s *Service) (id int64, err error) {
	if ctx, err = commands.Authorize(ctx, cmd.Caller); err != nil {
		return 0, err
	}
	return s.openOnce(ctx, cmd.Caller, func(ctx context.Context) (int64, error) {
		submit := Submit{Caller: cmd.Caller, Options: intake.Options{Publisher: cmd.Caller.User}}
		return s.record(ctx, s.Store, submit, func(known intake.Known) (publication.Submission, error) {
			edit, err := cmd.Read(ctx)
			if err != nil {
				return publication.Submission{}, err
			}
			return edit.Read(ctx, s.Store.Blobs, known, s.Limits.Intake)
		})
	})
}

// TryEdit reads a draft as SubmitEdit would, into blobs, and records nothing.
func (s *Service) TryEdit(ctx context.Context, caller access.Caller, edit intake.Edit, blobs blob.Store) (publication.Submission, error) {
	return edit.Read(ctx, blobs, lookup{s, caller}, s.Limits.Intake)
}

// Waits reports whether a publication may still be committed.
func (s *Service) Waits(ctx context.Context, id int64) (bool, error) {
	p, err := s.load(ctx, id)
	return err == nil && !p.State.Final(), err
}
