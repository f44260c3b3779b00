package intake

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/format/epub"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/memory"
)

// Longer lists would not help an author.
const maxWarnings, maxProblems = 200, 1000

// costOfManifest is the memory for each byte of a manifest, with the copies that its commit makes.
const costOfManifest = 24

// reading is the state of one call of Upload.Read. Its error is sticky: steps
// after the first error have no lasting effect.
type reading struct {
	*Upload
	ctx   context.Context
	blobs blob.Store
	known Known
	opts  Options

	submission    publication.Submission
	err           error
	stage         stage
	assets        map[assetKey]*asset
	accounts      map[string]*content.Person
	published     map[ident.Ident]*content.Published
	claims        map[uuid.UUID]Claim
	warned        map[string]bool
	barriers      map[string]int // how many of each rule
	container     *epubFile      // the book, if the format yields one
	drafted       []drafted      // the works that it adds one by one
	manifestBytes int64          // so far
}

func newReading(ctx context.Context, u *Upload, blobs blob.Store, known Known, opts Options) *reading {
	r := &reading{
		Upload: u, ctx: ctx, blobs: blobs, known: known, opts: opts,
		assets: map[assetKey]*asset{}, accounts: map[string]*content.Person{}, claims: map[uuid.UUID]Claim{},
		published: map[ident.Ident]*content.Published{}, warned: map[string]bool{}, barriers: map[string]int{},
	}
	username := cmp.Or(opts.Publisher, u.Publisher())
	publisher, _ := r.account(username, username)
	message, place := opts.Message, u.name
	if message == "" && !u.Ordinary() {
		message, place = u.epub.first().Metadata.Value("publicationMessage"), u.epub.first().Path
	}
	r.fail(checkLength(u.limits.Message, place, "message", message))
	r.submission = publication.Submission{Publisher: publisher, Message: storable(message), Ordinary: u.Ordinary()}
	return r
}

func (r *reading) close() {
	_ = r.stage.temp.Close() // temporary files that have no name
	if r.container != nil && r.container != r.epub {
		_ = r.container.Close()
	}
}

func (r *reading) fail(err error) { r.err = cmp.Or(r.err, err) }

// stopped reports whether there was an error, or the request was cancelled.
func (r *reading) stopped() bool {
	r.fail(r.ctx.Err())
	return r.err != nil
}

func (r *reading) invalid(format string, args ...any) {
	r.fail(fault.New(fault.Invalid, format, args...))
}

func (r *reading) refuse(problem publication.Problem) {
	if len(r.submission.Problems) < maxProblems {
		r.submission.Problems = append(r.submission.Problems, problem)
	}
}

func (r *reading) warn(file, format string, args ...any) {
	warning := shorten(oneLine(file+": "+fmt.Sprintf(format, args...)), r.limits.Text)
	switch {
	case r.warned[warning] || len(r.warned) > maxWarnings:
		return
	case len(r.warned) == maxWarnings:
		warning = fmt.Sprintf("%s: only the first %d warnings are listed", r.name, maxWarnings)
	}
	r.warned[warning] = true
	r.submission.Warnings = append(r.submission.Warnings, warning)
}

// parse gives an empty document after an error.
func (r *reading) parse(file epub.File) *xmltree.Node {
	root, _ := r.parseStyled(file)
	return root
}

func (r *reading) parseStyled(file epub.File) (root *xmltree.Node, sheets []string) {
	if !r.stopped() {
		root, sheets, err := r.container.ParseStyled(file)
		if err == nil {
			return root, sheets
		}
		r.fail(r.withOtherMalformed(err, file))
	}
	return xmltree.NewElement(xmltree.XHTML, "html"), nil
}

// maxMalformed bounds the files that one refusal lists.
const maxMalformed = 20

// withOtherMalformed adds the other pages that cannot be parsed to the first
// one's error, so that they can all be mended at once.
func (r *reading) withOtherMalformed(first error, file epub.File) error {
	errs, seen := []error{first}, map[string]bool{file.Path: true}
	for _, p := range r.container.Packages {
		for _, item := range p.Items {
			if !fault.Is(first, fault.Invalid) || len(errs) == maxMalformed || r.ctx.Err() != nil {
				return errors.Join(errs...)
			}
			if item.Entry == nil || item.MediaType != "application/xhtml+xml" || seen[item.Path] {
				continue
			}
			seen[item.Path] = true
			end := memory.Step(r.ctx)
			if _, err := r.container.Parse(item.File); fault.Is(err, fault.Invalid) {
				errs = append(errs, err)
			}
			end()
		}
	}
	return errors.Join(errs...)
}

// account finds a user. name is the fallback for an account that has none.
func (r *reading) account(username, name string) (content.Person, bool) {
	if _, cached := r.accounts[username]; !cached && !r.stopped() {
		person, found, err := r.known.Account(r.ctx, username)
		r.fail(err)
		if r.accounts[username] = nil; found {
			r.accounts[username] = &person
		}
	}
	account := r.accounts[username]
	if account == nil {
		return content.Person{User: username, Name: name}, false
	}
	return content.Person{User: cmp.Or(account.User, username), Name: cmp.Or(account.Name, name, username)}, true
}

// readable finds a published version that the caller may read, or nil.
func (r *reading) readable(id ident.Ident) *content.Published {
	if _, cached := r.published[id]; !cached && !r.stopped() {
		version, found, err := r.known.Readable(r.ctx, id)
		r.fail(err)
		if r.published[id] = nil; found {
			r.published[id] = &version
		}
	}
	return r.published[id]
}

func (r *reading) loadClaims(ids ...uuid.UUID) {
	if len(ids) > 0 && !r.stopped() {
		claims, err := r.known.Claims(r.ctx, ids)
		r.fail(err)
		maps.Copy(r.claims, claims)
	}
}

// resolveAccess sets the access level: the one sent, else that of the published works.
func (r *reading) resolveAccess(ids []uuid.UUID) {
	r.submission.Access, r.submission.AccessUnstated = cmp.Or(r.opts.Access, r.submission.Access, access.Open), r.opts.Access == ""
	if r.opts.Access == "" && slices.ContainsFunc(ids, func(id uuid.UUID) bool { return r.claims[id].Access == access.Restricted }) {
		r.submission.Access = access.Restricted
	}
}

func (r *reading) add(work content.Work) {
	manifest, err := json.Marshal(work)
	r.fail(err)
	if r.manifestBytes += int64(len(manifest)); r.manifestBytes > r.limits.Manifest {
		r.fail(fault.New(fault.TooLarge, "the metadata and file lists of its pages pass the limit of %d bytes", r.limits.Manifest))
	}
	r.fail(memory.Hold(r.ctx, "the list of its pages and files", costOfManifest*int64(len(manifest))))
	r.submission.Works = append(r.submission.Works, work)
}

func (r *reading) finish() {
	r.checkDrafted()
	r.warnOfIgnored()
	r.warnOfLostEdits()
	r.store()
}

// store stores all that was staged, unless there is an error or a problem.
func (r *reading) store() {
	r.checkPublisher()
	if len(r.submission.Problems) > 0 {
		r.stripRefused()
		return
	}
	if r.container != nil {
		r.stageOriginal()
	}
	if !r.stopped() {
		r.submission.Size, r.err = r.stage.store(r.ctx, r.blobs)
	}
}

// stripRefused reduces a refused upload to its metadata, and sorts its problems in the
// order that CNX clients expect.
func (r *reading) stripRefused() {
	for i, work := range r.submission.Works {
		r.submission.Works[i] = content.Work{Kind: work.Kind, UUID: work.UUID, Metadata: work.Metadata}
	}
	const lastOfMetadata = 12
	slices.SortStableFunc(r.submission.Problems, func(a, b publication.Problem) int {
		return max(a.Code, lastOfMetadata) - max(b.Code, lastOfMetadata)
	})
}
