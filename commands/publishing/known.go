package publishing

import (
	"context"

	"github.com/google/uuid"

	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
)

// known answers the reader's questions about what exists, for one publisher.
type known struct {
	*Service
	publisher string
}

// acting makes a trusted key read as the user for whom it publishes.
func (k known) acting(ctx context.Context) context.Context {
	caller := access.CallerOf(ctx)
	caller.User = k.publisher
	return access.NewContext(ctx, caller)
}

func (k known) Account(ctx context.Context, username string) (content.Person, bool, error) {
	person, err := k.Accounts.Person(ctx, username)
	if fault.Is(err, fault.NotFound) {
		return person, false, nil
	}
	return person, err == nil, err
}

func (k known) Claims(ctx context.Context, ids []uuid.UUID) (map[uuid.UUID]intake.Claim, error) {
	register, err := k.Rights.Register(ctx, ids...)
	if err != nil {
		return nil, err
	}
	heads, err := k.Archive.Heads(ctx, ids)
	claims := make(map[uuid.UUID]intake.Claim, len(register))
	for id, work := range register {
		head := heads[id]
		claims[id] = intake.Claim{
			MayPublish: register.MayPublish(k.publisher, id), LicenseURL: work.LicenseURL,
			Withdrawn: head.Withdrawn, Kind: head.Kind, Access: head.Access,
		}
	}
	return claims, err
}

func (k known) Readable(ctx context.Context, id ident.Ident) (content.Published, bool, error) {
	version, standing, err := k.Archive.Published(ctx, id)
	switch {
	case err != nil && !fault.Is(err, fault.NotFound):
		return content.Published{}, false, err
	case err != nil || !access.Decide(access.CallerOf(k.acting(ctx)), standing).Visible():
		return content.Published{}, false, nil
	}
	return version, true, nil
}

// Resource does not let an upload lean on a pending file, which a rejection
// would erase.
func (k known) Resource(ctx context.Context, sha1 string) (r content.Resource, readable, found bool, err error) {
	file, err := k.Files.File(k.acting(ctx), sha1)
	return file.Resource, file.Verdict.Visible() && !file.Pending, file.Resource.SHA1 != "", err
}

func (k known) Predecessor(ctx context.Context, identifier string) (book uuid.UUID, taken bool, err error) {
	books, err := k.Rights.Identified(ctx, identifier)
	if err != nil {
		return uuid.Nil, false, err
	}
	register, err := k.Rights.Register(ctx, books...)
	if err != nil {
		return uuid.Nil, false, err
	}
	for _, book := range books {
		if register.MayPublish(k.publisher, book) {
			return book, false, nil
		}
	}
	heads, err := k.Archive.Heads(ctx, books)
	return uuid.Nil, len(heads) > 0, err
}
