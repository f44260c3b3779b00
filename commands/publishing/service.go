// Package publishing takes uploads through the pipeline: submission, acceptance,
// moderation and the commit to the archive.
package publishing

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"golang.org/x/sync/semaphore"

	"pressmark/commands"
	"pressmark/commands/accounts"
	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/wait"
)

// Archive is the index of published works.
type Archive interface {
	Heads(ctx context.Context, works []uuid.UUID) (map[uuid.UUID]archive.Head, error)
	Index(ctx context.Context, works []uuid.UUID) (archive.Index, error)
	Release(ctx context.Context, publication int64) (blob.Hash, error)
	Published(ctx context.Context, id ident.Ident) (content.Published, access.Standing, error)
}

// Rights is the index of permissions and answers.
type Rights interface {
	Register(ctx context.Context, ids ...uuid.UUID) (rights.Register, error)
	Claimed(ctx context.Context, publication int64) (bool, error)
	Identified(ctx context.Context, identifier string) ([]uuid.UUID, error)
}

// Publications is the read model of publications.
type Publications interface {
	LastID(ctx context.Context) (int64, error)
	Earlier(ctx context.Context, id int64) ([]int64, error)
	Involving(ctx context.Context, users ...string) ([]int64, error)
}

// Backlog is what the read model of publications knows of one among the others.
type Backlog interface {
	Situation(ctx context.Context, id int64) (publication.Situation, error)
	// Overtaken lists the pending uploads of the works that a publication has committed.
	Overtaken(ctx context.Context, by int64) ([]int64, error)
	// Previous is the last unpublished upload of any of the works, or 0.
	Previous(ctx context.Context, works []uuid.UUID) (int64, error)
	// LastUnpublished is a publisher's last upload of a work, if it was made after a time
	// and still waits or was sent back for changes; else 0.
	LastUnpublished(ctx context.Context, work uuid.UUID, publisher string, after time.Time) (int64, error)
}

// Recipes finds the recipe registered for a print style.
type Recipes interface {
	Recipe(ctx context.Context, name string) (source []byte, found bool, err error)
}

// Files finds a stored resource, and how visible it is to the caller.
type Files interface {
	File(ctx context.Context, sha1 string) (content.Sighting, error)
}

// Limits bound an upload.
type Limits struct {
	Upload int64
	Body   int64
	Intake intake.Limits
	// Pending and PendingBytes cap what one unvetted user may have waiting. Zero is no cap.
	Pending      int
	PendingBytes int64
}

// Service holds what the use cases need.
type Service struct {
	Store        *commands.Store
	DB           *sqlx.DB // for locks that span processes
	Accounts     *accounts.Service
	Archive      Archive
	Rights       Rights
	Publications Publications
	Backlog      Backlog
	Waiting      Waiting // may be nil, for no cap
	Originals    Originals
	Recipes      Recipes
	Files        Files
	Library      commands.LibraryIDs // may be nil
	// WorkAt finds the work at an address of this site.
	WorkAt func(ctx context.Context, address string) (uuid.UUID, error)
	// ModerateAll sends every upload to a moderator, whoever sent it and whatever it revises.
	ModerateAll bool
	// Formats are those besides EPUB. Their order does not matter.
	Formats []intake.Format
	// Describe is the reply about a publication, as the caller may see it.
	Describe func(ctx context.Context, id int64) (any, error)
	Site     httpkit.Site
	Limits   Limits
	// Spool is the folder for uploads that are still arriving.
	Spool string
	// Readers bounds how many uploads are read at once, and so the threads and
	// database connections that they hold. One that waits for memory is not among them.
	Readers *semaphore.Weighted

	senders wait.KeyedMutex // of unvetted users
	idMu    sync.Mutex
	lastID  int64 // the last that this process gave out
}

var aggregate = commands.Aggregate[publication.Publication]{Events: publication.Events, Evolve: publication.Evolve}

func (s *Service) load(ctx context.Context, id int64) (publication.Publication, error) {
	p, err := aggregate.Load(ctx, s.Store, publication.Stream(id))
	if err == nil && p.ID == 0 {
		err = publication.ErrNoSuch(id)
	}
	return p, err
}

// submission is the whole manifest, or its skeleton once that is erased.
func (s *Service) submission(ctx context.Context, p publication.Publication) (publication.Submission, error) {
	skeleton, err := blob.JSON[publication.Submission](ctx, s.Store.Blobs, p.Submission)
	if err != nil || skeleton.Whole == "" || p.Redacted {
		return skeleton, err
	}
	whole, err := blob.JSON[publication.Submission](ctx, s.Store.Blobs, skeleton.Whole)
	if errors.Is(err, blob.ErrPurged) {
		return skeleton, nil
	}
	return whole, err
}
