package publishing

import (
	"context"

	"github.com/dustin/go-humanize"

	"pressmark/domain/access"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/memory"
)

// Waiting finds the manifests of a publisher's uploads that have not ended.
type Waiting interface {
	WaitingOf(ctx context.Context, publisher string) ([]blob.Hash, error)
}

// admit runs the reading of an upload once its sender and the memory have room
// for it. read may be called again, if it ran short of memory before it stored anything.
func (s *Service) admit(ctx context.Context, caller access.Caller, read func(context.Context) (int64, error)) (id int64, err error) {
	release, err := s.admitSender(ctx, caller)
	if err != nil {
		return 0, err
	}
	defer release()
	err = memory.Run(ctx, func(ctx context.Context) (err error) {
		id, err = read(ctx)
		return err
	})
	return id, err
}

// admitSender takes an unvetted user's uploads one at a time, so that each counts those before it.
func (s *Service) admitSender(ctx context.Context, caller access.Caller) (release func(), err error) {
	if s.Waiting == nil || caller.User == "" || caller.Trusted() || caller.Moderates() {
		return func() {}, nil
	}
	if sender, err := s.Accounts.Account(ctx, caller.User); err != nil || sender.Vetted {
		return func() {}, err
	}
	if release, err = s.senders.Lock(ctx, caller.User); err != nil {
		return nil, err
	}
	if err := s.checkWaiting(ctx, caller.User); err != nil {
		release()
		return nil, err
	}
	return release, nil
}

func (s *Service) checkWaiting(ctx context.Context, user string) error {
	const advice = " Cancel one, or send this again when a moderator has decided on them."
	if err := s.Store.CatchUp(ctx, publication.Model); err != nil {
		return err
	}
	waiting, err := s.Waiting.WaitingOf(ctx, user)
	if err != nil {
		return err
	}
	if limit := s.Limits.Pending; limit > 0 && len(waiting) >= limit {
		return fault.New(fault.TooMany, "You have %d uploads waiting, and the limit for a user who is not yet vetted is %d (--max-pending)."+advice, len(waiting), limit)
	}
	var total int64
	for _, manifest := range waiting {
		skeleton, err := blob.JSON[struct {
			Size int64 `json:"size"`
		}](ctx, s.Store.Blobs, manifest)
		if err != nil {
			return err
		}
		total += skeleton.Size
	}
	if limit := s.Limits.PendingBytes; limit > 0 && total >= limit {
		return fault.New(fault.TooMany, "Your waiting uploads hold %s unpacked, and the limit for a user who is not yet vetted is %s (--max-pending-bytes)."+advice,
			humanize.IBytes(uint64(total)), humanize.IBytes(uint64(limit)))
	}
	return nil
}
