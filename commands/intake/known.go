package intake

import (
	"context"
	"io"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/internal/platform/blob"
)

// Known looks up what exists already, with the rights of one publisher.
type Known interface {
	// Account finds a user. The person's Name is empty if the account has none.
	Account(ctx context.Context, username string) (person content.Person, found bool, err error)
	// Claims describes those of the ids that are in use.
	Claims(ctx context.Context, ids []uuid.UUID) (map[uuid.UUID]Claim, error)
	// Readable finds a published version that the caller may read. An ident
	// without a version names the head.
	Readable(ctx context.Context, id ident.Ident) (content.Published, bool, error)
	// Resource finds a stored file, and says whether the caller may read it.
	Resource(ctx context.Context, sha1 string) (r content.Resource, readable, found bool, err error)
	// Predecessor finds the book with this package identifier that the
	// publisher may publish, or uuid.Nil. Taken says that someone else has one.
	Predecessor(ctx context.Context, identifier string) (book uuid.UUID, taken bool, err error)
}

// Claim is the state of an id that is reserved, pending or published.
type Claim struct {
	MayPublish, Withdrawn bool
	Edited                bool         // its latest version came from a draft
	Kind                  content.Kind // empty until it is published
	Access                access.Level // likewise
	LicenseURL            string       // as set through the licensors route
}

// Local reads an upload with no server: everyone has an account, and nothing
// was published before.
func Local(ctx context.Context, file io.ReaderAt, size int64, name string, blobs blob.Store) (publication.Submission, error) {
	upload, err := Open(file, size, name, DefaultLimits())
	if err != nil {
		return publication.Submission{}, err
	}
	defer upload.Close()
	return upload.ReadLocal(ctx, blobs, Options{})
}

// ReadLocal is Read with no server, on the terms of Local.
func (u *Upload) ReadLocal(ctx context.Context, blobs blob.Store, opts Options) (publication.Submission, error) {
	if u.Ordinary() {
		opts.Publisher = "local"
	}
	return u.Read(ctx, blobs, emptyArchive{}, opts)
}

type emptyArchive struct{}

func (emptyArchive) Account(_ context.Context, username string) (content.Person, bool, error) {
	return content.Person{User: username}, true, nil
}

func (emptyArchive) Claims(context.Context, []uuid.UUID) (map[uuid.UUID]Claim, error) {
	return nil, nil
}

func (emptyArchive) Readable(context.Context, ident.Ident) (content.Published, bool, error) {
	return content.Published{}, false, nil
}

func (emptyArchive) Resource(context.Context, string) (r content.Resource, readable, found bool, err error) {
	return r, false, false, nil
}

func (emptyArchive) Predecessor(context.Context, string) (uuid.UUID, bool, error) {
	return uuid.Nil, false, nil
}
