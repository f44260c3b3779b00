package publishing

import (
	"context"
	"slices"
	"time"

	"github.com/google/uuid"

	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
)

// lookup implements intake.Known for one publisher.
type lookup struct {
	*Service
	publisher access.Caller
}

func (l lookup) Account(ctx context.Context, username string) (content.Person, bool, error) {
	person, err := l.Accounts.Person(ctx, username)
	if fault.Is(err, fault.NotFound) {
		return person, false, nil
	}
	return person, err == nil, err
}

func (l lookup) Claims(ctx context.Context, ids []uuid.UUID) (map[uuid.UUID]intake.Claim, error) {
	register, err := l.Rights.Register(ctx, ids...)
	if err != nil {
		return nil, err
	}
	heads, err := l.Archive.Heads(ctx, ids)
	claims := make(map[uuid.UUID]intake.Claim, len(register))
	for id, work := range register {
		head := heads[id]
		claims[id] = intake.Claim{
			MayPublish: register.MayPublish(l.publisher.User, id), LicenseURL: work.LicenseURL,
			Withdrawn: head.Withdrawn, Kind: head.Kind, Access: head.Access, Edited: head.Edited,
		}
	}
	return claims, err
}

func (l lookup) Readable(ctx context.Context, id ident.Ident) (content.Published, bool, error) {
	version, standing, err := l.Archive.Published(ctx, id)
	// With each version withdrawn, the next one still follows the last. A page or an issue would lend it withdrawn content.
	if standing.Withdrawn && id.Version.IsZero() && version.Kind != content.Page && version.Kind != content.Issue {
		heads, err := l.Archive.Heads(ctx, []uuid.UUID{id.UUID})
		if err != nil {
			return content.Published{}, false, err
		}
		standing.Withdrawn, version.Fingerprint = heads[id.UUID].Withdrawn, ""
	}
	switch {
	case err != nil && !fault.Is(err, fault.NotFound):
		return content.Published{}, false, err
	case err != nil || !access.Decide(l.publisher, standing).Visible():
		return content.Published{}, false, nil
	}
	return version, true, nil
}

// Unpublished implements intake.Unpublished.
func (l lookup) Unpublished(ctx context.Context, id uuid.UUID, after time.Time) (content.Work, bool, error) {
	last, err := l.Backlog.LastUnpublished(ctx, id, l.publisher.User, after)
	if err != nil || last == 0 {
		return content.Work{}, false, err
	}
	p, err := l.load(ctx, last)
	if err != nil {
		return content.Work{}, false, err
	}
	submission, err := l.submission(ctx, p)
	if at := slices.Index(submission.UUIDs(), id); at >= 0 && submission.Whole == "" { // else only its skeleton is left
		return submission.Works[at], true, err
	}
	return content.Work{}, false, err
}

// LegacyOwners implements intake.Legacy.
func (l lookup) LegacyOwners(ctx context.Context, ids []archive.LegacyID) (map[archive.LegacyID]uuid.UUID, error) {
	return legacyOwners(ctx, l.Archive, ids)
}

// legacyOwners asks apart from Archive, which cannot gain a method without breaking what implements it.
func legacyOwners(ctx context.Context, from Archive, ids []archive.LegacyID) (map[archive.LegacyID]uuid.UUID, error) {
	if known, ok := from.(intake.Legacy); ok {
		return known.LegacyOwners(ctx, ids)
	}
	return nil, nil
}

// Resource does not let an upload refer to a pending file, which a rejection
// would erase.
func (l lookup) Resource(ctx context.Context, sha1 string) (r content.Resource, readable, found bool, err error) {
	file, err := l.Files.File(access.NewContext(ctx, l.publisher), sha1)
	return file.Resource, file.Verdict.Visible() && !file.Pending, file.Resource.SHA1 != "", err
}

func (l lookup) Predecessor(ctx context.Context, identifier string) (book uuid.UUID, taken bool, err error) {
	books, err := l.Rights.Identified(ctx, identifier)
	if err != nil {
		return uuid.Nil, false, err
	}
	register, err := l.Rights.Register(ctx, books...)
	if err != nil {
		return uuid.Nil, false, err
	}
	for _, book := range books {
		if register.MayPublish(l.publisher.User, book) {
			return book, false, nil
		}
	}
	heads, err := l.Archive.Heads(ctx, books)
	return uuid.Nil, len(heads) > 0, err
}
