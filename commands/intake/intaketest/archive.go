// Package intaketest is an archive in memory, for tests of what reads uploads
// and what is made from them.
package intaketest

import (
	"bytes"
	"context"
	"io"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/internal/platform/blob"
)

// Archive implements intake.Known and blob.Store. Its one caller may publish
// and read everything, until a test says otherwise.
type Archive struct {
	blob.Memory
	Limits     intake.Limits
	Claimed    map[uuid.UUID]intake.Claim
	Files      map[string]content.Resource
	Unreadable []string // uuids and SHA-1s
	NoAccount  []string
	Puts       atomic.Int64

	versions map[ident.Ident]content.Published
}

// New makes an empty archive.
func New() *Archive {
	return &Archive{
		Claimed: map[uuid.UUID]intake.Claim{}, Files: map[string]content.Resource{}, versions: map[ident.Ident]content.Published{},
	}
}

// Read reads an EPUB, an ordinary one as "ada", and publishes nothing.
func (a *Archive) Read(ctx context.Context, file []byte, opts intake.Options) (publication.Submission, error) {
	upload, err := intake.Open(bytes.NewReader(file), int64(len(file)), "book.epub", a.Limits)
	if err != nil {
		return publication.Submission{}, err
	}
	return a.read(ctx, upload, opts)
}

// ReadFiles is Read for files of any format, each sent as a part.
func (a *Archive) ReadFiles(ctx context.Context, files map[string]string, opts intake.Options, formats ...intake.Format) (publication.Submission, error) {
	var parts []intake.Part
	for _, name := range slices.Sorted(maps.Keys(files)) {
		parts = append(parts, intake.Part{Name: name, Content: io.NewSectionReader(strings.NewReader(files[name]), 0, int64(len(files[name])))})
	}
	upload, err := intake.OpenPartsAs(ctx, opts.As, parts, a.Limits, formats...)
	if err != nil {
		return publication.Submission{}, err
	}
	return a.read(ctx, upload, opts)
}

func (a *Archive) read(ctx context.Context, upload *intake.Upload, opts intake.Options) (publication.Submission, error) {
	defer upload.Close()
	if opts.Publisher == "" && upload.Ordinary() {
		opts.Publisher = "ada"
	}
	return upload.Read(ctx, a, a, opts)
}

// Publish reads an upload that has to pass, and gives each work a new version.
func (a *Archive) Publish(t testing.TB, file []byte, opts intake.Options) publication.Submission {
	t.Helper()
	s, err := a.Read(t.Context(), file, opts)
	require.NoError(t, err)
	require.Empty(t, s.Problems)
	for _, work := range s.Works {
		version := content.Published{Work: work, Access: s.Access, Revised: time.Date(2024, 5, 1, 9, 0, 0, 0, time.UTC)}
		if version.Version.Major = a.Head(work.UUID).Version.Major + 1; work.Kind == content.Book {
			version.Version.Minor, version.Contents = 1, a.versioned(work.UUID, work.Contents)
		}
		a.versions[version.Ident()], a.versions[ident.Ident{UUID: work.UUID}] = version, version
		a.Claimed[work.UUID] = intake.Claim{MayPublish: true, Kind: work.Kind, Access: s.Access}
		for _, file := range work.Resources {
			a.Files[file.SHA1] = file
		}
	}
	return s
}

func (a *Archive) versioned(parent uuid.UUID, nodes []content.Node) []content.Node {
	nodes = slices.Clone(nodes)
	for i := range nodes {
		if n := &nodes[i]; n.Kind == content.Chapter {
			n.UUID, n.Version = ident.Child(parent, n.Title), ident.Version{Major: 1, Minor: 1}
			n.Contents = a.versioned(n.UUID, n.Contents)
		} else if n.Version.IsZero() {
			n.Version = a.Head(n.UUID).Version
		}
	}
	return nodes
}

// Head is the latest version of a work, or the zero value.
func (a *Archive) Head(id uuid.UUID) content.Published { return a.versions[ident.Ident{UUID: id}] }

// Text reads a stored body or file.
func (a *Archive) Text(t testing.TB, hash blob.Hash) string {
	t.Helper()
	data, err := blob.Bytes(t.Context(), a, hash)
	require.NoError(t, err)
	return string(data)
}

// Put implements blob.Store.
func (a *Archive) Put(ctx context.Context, r io.Reader) (blob.Info, error) {
	a.Puts.Add(1)
	return a.Memory.Put(ctx, r)
}

// Account implements intake.Known.
func (a *Archive) Account(_ context.Context, username string) (content.Person, bool, error) {
	return content.Person{User: username}, !slices.Contains(a.NoAccount, username), nil
}

// Claims implements intake.Known.
func (a *Archive) Claims(_ context.Context, ids []uuid.UUID) (map[uuid.UUID]intake.Claim, error) {
	claims := map[uuid.UUID]intake.Claim{}
	for _, id := range ids {
		if claim, inUse := a.Claimed[id]; inUse {
			claims[id] = claim
		}
	}
	return claims, nil
}

// Readable implements intake.Known.
func (a *Archive) Readable(_ context.Context, id ident.Ident) (content.Published, bool, error) {
	version, found := a.versions[id]
	return version, found && !slices.Contains(a.Unreadable, id.UUID.String()) && !a.Claimed[id.UUID].Withdrawn, nil
}

// Resource implements intake.Known.
func (a *Archive) Resource(_ context.Context, sha1 string) (r content.Resource, readable, found bool, err error) {
	r, found = a.Files[sha1]
	return r, found && !slices.Contains(a.Unreadable, sha1), found, nil
}

// Predecessor implements intake.Known.
func (a *Archive) Predecessor(_ context.Context, identifier string) (book uuid.UUID, taken bool, err error) {
	for id, claim := range a.Claimed {
		if claim.Kind == content.Book && a.Head(id).Source == identifier {
			if taken = true; claim.MayPublish {
				return id, false, nil
			}
		}
	}
	return uuid.Nil, taken, nil
}

// Book is the last work of a submission.
func Book(s publication.Submission) content.Work { return s.Works[len(s.Works)-1] }

// Outline writes a tree on one line, as "Chapter[Page{Section#id}]".
func Outline(nodes []content.Node) (outline string) {
	for i, n := range nodes {
		if i > 0 {
			outline += " | "
		}
		if outline += n.Title + sections(n.Sections); n.Kind == content.Chapter {
			outline += "[" + Outline(n.Contents) + "]"
		}
	}
	return outline
}

func sections(list []content.Section) (outline string) {
	for _, s := range list {
		outline += "{" + s.Title + "#" + s.Fragment + sections(s.Sections) + "}"
	}
	return outline
}
