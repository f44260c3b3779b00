package archive

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/library"
	"pressmark/domain/publication"
	"pressmark/internal/format/markup"
)

const firstLegacyID = 10000

// Head is the newest version of a work, in whatever state, passing over those that are withdrawn alone.
type Head struct {
	content.Published
	Withdrawn bool // the whole work is
	// Last is the highest version, and Vacant holds if each version is withdrawn.
	Last   ident.Version
	Vacant bool
}

// base is what the next version follows. After a withdrawn version, no upload is unchanged.
func (h Head) base() content.Published {
	if h.Vacant || h.Last.Compare(h.Version) > 0 {
		h.Version, h.Fingerprint = h.Last, ""
	}
	return h.Published
}

// Index is the part of the archive that one commit depends on.
type Index struct {
	// Heads holds the uploaded works that were published before.
	Heads map[uuid.UUID]Head
	// Holders are the heads of the books that hold an uploaded page, each numbered as its Last.
	Holders []content.Published
	// LastLegacyID is the highest legacy id given so far, by kind.
	LastLegacyID map[content.Kind]int64
	// LegacyOwners has the works that already have a legacy id which the submission states.
	LegacyOwners map[LegacyID]uuid.UUID
	// Publishers lists who may publish the principal works, their titles and the Holders.
	Publishers map[uuid.UUID][]string
}

// Concerned lists the works whose heads Conflicts and Commit need: a submission's
// own, the titles to which it adds files, and the pages to which it points.
func Concerned(s publication.Submission) []uuid.UUID {
	ids := s.UUIDs()
	for _, work := range s.Works {
		if title := titleOf(work); title != uuid.Nil {
			ids = append(ids, title)
		}
		for page := range content.Leaves(work.Contents) {
			if !page.Version.IsZero() {
				ids = append(ids, page.UUID)
			}
		}
	}
	return ids
}

// titleOf is the library title to which a work adds a file, or uuid.Nil.
func titleOf(work content.Work) uuid.UUID {
	if work.Kind != content.Item {
		return uuid.Nil
	}
	detail, _ := library.DetailOf(work) // intake wrote it, so it is valid
	return detail.Of
}

// Conflicts returns the rules that a submission has come to break while it
// waited, as other publications and takedowns went ahead of it.
func Conflicts(s publication.Submission, heads map[uuid.UUID]Head) []publication.Problem {
	var problems []publication.Problem
	for _, work := range s.Works {
		head, published := heads[work.UUID]
		switch {
		case heads[titleOf(work)].Withdrawn:
			problems = append(problems, publication.Withdrawn(titleOf(work)))
		case !published:
		case head.Withdrawn:
			problems = append(problems, publication.Withdrawn(work.UUID))
		case head.Kind != work.Kind:
			problems = append(problems, publication.NotAllowed(work.UUID))
		}
	}
	for _, basis := range s.Corrects {
		// A cascade gives only a minor version, and the commit keeps it.
		if head := heads[basis.UUID]; head.Vacant || head.Version.Major < basis.Version.Major {
			problems = append(problems, publication.InvalidMetadata("version", basis.Version.String(), "It was withdrawn since.").In(basis.UUID, ""))
		} else if head.Version.Major != basis.Version.Major {
			detail := "Version " + head.Version.String() + " was published since. Correct that one."
			problems = append(problems, publication.InvalidMetadata("version", basis.Version.String(), detail).In(basis.UUID, ""))
		}
	}
	return append(problems, accessConflicts(s, heads)...)
}

// Commit numbers a submission's works from their heads, and gives a minor
// version to every other book that holds a page which changed.
func Commit(s publication.Submission, index Index, at time.Time) Release {
	c := commit{
		submission: s, heads: index.Heads, levels: levels(s, index.Heads), at: at,
		legacyIDs: map[content.Kind]int64{},
		versions:  map[uuid.UUID]ident.Version{},
	}
	maps.Copy(c.legacyIDs, index.LastLegacyID)
	c.grantLegacyIDs(index.LegacyOwners)
	for _, work := range s.Works {
		c.add(work)
	}
	for _, book := range index.Holders {
		c.cascade(book)
	}
	if index.Publishers != nil {
		c.nameReaders(index.Publishers)
	}
	return c.release
}

// Preview numbers works as their first publication would.
func Preview(works []content.Work) []content.Published {
	return Commit(publication.Submission{Works: works, Access: access.Open}, Index{}, time.Time{}).Versions
}

type commit struct {
	submission publication.Submission
	heads      map[uuid.UUID]Head
	levels     map[uuid.UUID]access.Level
	at         time.Time
	legacyIDs  map[content.Kind]int64
	granted    map[uuid.UUID]int64         // the stated legacy ids that new works get
	versions   map[uuid.UUID]ident.Version // of the uploaded works, after this commit
	release    Release
}

func (c *commit) add(work content.Work) {
	head := c.heads[work.UUID].base()
	next, changed := c.next(work, head)
	if changed {
		c.release.Versions = append(c.release.Versions, next)
	} else {
		next = c.heads[work.UUID].Published
	}
	c.versions[work.UUID] = next.Version
	c.release.Mapping = append(c.release.Mapping, next.Ident())
}

func (c *commit) next(work content.Work, head content.Published) (next content.Published, changed bool) {
	next = c.describe(work, head)
	same := work.Fingerprint != "" && work.Fingerprint == head.Fingerprint
	if c.submission.Correction {
		same = work.Fingerprint == head.Fingerprint && reflect.DeepEqual(work.Metadata, head.Metadata) && slices.Equal(work.Resources, head.Resources)
		work.Contents, _ = swapPages(head.Contents, c.uploadedVersion) // a page may have changed while the correction waited
		next.Original = head.Original
	}
	pick := c.uploadedVersion
	if c.submission.Edit && work.Kind == content.Book {
		same, pick = work.Fingerprint == head.Fingerprint && isSameBook(work, head.Work), c.editedVersions(work)
		work.Contents, _ = swapPages(work.Contents, pick)
	}
	switch {
	case work.Kind != content.Book:
		next.Version = ident.Version{Major: head.Version.Major + 1}
		return next, !same
	case same:
		next.Version = bumpMinor(head.Version)
		next.Contents, changed = swapPages(head.Contents, pick)
		return next, changed
	}
	next.Version = ident.Version{Major: head.Version.Major + 1, Minor: 1}
	next.Contents = c.number(work.Contents, next.Ident())
	return next, true
}

func (c *commit) describe(work content.Work, head content.Published) content.Published {
	next := content.Published{
		Work: work, LegacyID: cmp.Or(head.LegacyID, c.granted[work.UUID]), Access: c.levels[work.UUID],
		Submitter: c.submission.Publisher, Message: c.submission.Message, Revised: c.at,
	}
	next.Metadata.Created = cmp.Or(work.Metadata.Created, head.Metadata.Created, c.at)
	if next.LegacyID == 0 {
		next.LegacyID = max(c.legacyIDs[work.Kind]+1, firstLegacyID)
		c.legacyIDs[work.Kind] = next.LegacyID
	}
	if work.Kind == content.Book && c.submission.Ordinary {
		next.Original = c.submission.Original
	}
	return next
}

// number gives chapters their ids and the book's version, and uploaded pages theirs.
func (c *commit) number(nodes []content.Node, parent ident.Ident) []content.Node {
	numbered, taken := slices.Clone(nodes), map[uuid.UUID]bool{}
	for i, node := range numbered {
		switch {
		case node.Kind == content.Chapter:
			node.UUID, node.Version = ident.FreeChild(parent.UUID, markup.Text(node.Title), taken), parent.Version
			node.Contents = c.number(node.Contents, node.Ident())
		case node.Version.IsZero():
			node.Version = c.versions[node.UUID]
		}
		numbered[i] = node
	}
	return numbered
}

func (c *commit) uploadedVersion(page content.Node) ident.Version {
	return cmp.Or(c.versions[page.UUID], page.Version)
}

// cascade gives a minor version to a book whose page changed. The book keeps
// its submitter, so that the page's publisher gains no right to read it.
func (c *commit) cascade(book content.Published) {
	if _, uploaded := c.versions[book.UUID]; uploaded {
		return
	}
	contents, changed := swapPages(book.Contents, func(page content.Node) ident.Version {
		if head := c.heads[page.UUID]; (page.Version == head.Version || page.Version == head.Last) && c.mayFollow(book, page.UUID) {
			return c.uploadedVersion(page)
		}
		return page.Version
	})
	if changed {
		book.Contents, book.Version, book.Revised = contents, bumpMinor(book.Version), c.at
		c.release.Versions = append(c.release.Versions, book)
	}
}

// swapPages copies a tree with each page at the version that pick gives.
// Only the chapters around a changed page gain a minor version.
func swapPages(nodes []content.Node, pick func(content.Node) ident.Version) (swapped []content.Node, changed bool) {
	swapped = slices.Clone(nodes)
	for i, node := range nodes {
		if node.Kind != content.Chapter {
			swapped[i].Version = pick(node)
		} else if contents, inside := swapPages(node.Contents, pick); inside {
			swapped[i].Contents, swapped[i].Version = contents, bumpMinor(node.Version)
		}
		changed = changed || swapped[i].Version != node.Version
	}
	return swapped, changed
}

func bumpMinor(v ident.Version) ident.Version {
	return ident.Version{Major: v.Major, Minor: v.Minor + 1}
}
