// Package draft holds the rules for a book that is being edited. A draft is
// private, so it is kept in ordinary tables, and has no events.
package draft

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/format/digest"
)

// Draft is how a book is to differ from its latest version. It is stored as JSON,
// so a released field never changes its meaning.
type Draft struct {
	// Start and Access are those of a book that is not published yet.
	Start  *content.Work `json:"start,omitempty"`
	Access access.Level  `json:"access,omitempty"`
	// Values are the fields of the description that are to change, as they were typed.
	Values map[content.Field]string `json:"values,omitempty"`

	// Contents names each page by its key: its own id or, for the book's copy of
	// a page, the original's. A page has a version only if it is not to follow corrections.
	Contents []content.Node `json:"contents"`
	// Base is the contents that it started from, and Sent those that it last sent to be published.
	Base []content.Node `json:"base"`
	Sent []content.Node `json:"sent,omitempty"`
	// Removed entries can be put back.
	Removed []content.Node `json:"removed,omitempty"`

	Edits    map[uuid.UUID]Edit `json:"edits,omitempty"`    // by key
	Pictures map[string]Picture `json:"pictures,omitempty"` // by SHA-1
	// Publication is the last one that was opened for it, unless something was removed or uploaded since.
	Publication int64 `json:"publication,omitempty"`
}

// Edit is the new text of a page. Each hash is that of the content of a body.
type Edit struct {
	Text digest.Hash `json:"text"`
	Size int64       `json:"size"`
	By   string      `json:"by"`
	// ID is for a page, or a copy, that is not published yet.
	ID uuid.UUID `json:"id"`
	// Base is the published page that the text started from; zero for a new page.
	Base     ident.Ident `json:"base,omitzero"`
	BaseText digest.Hash `json:"base_text,omitempty"`
	// Source is the version of its original that a published copy has caught up with since.
	Source ident.Ident `json:"source,omitzero"`
	// Sent is the text that was last sent to be published.
	Sent digest.Hash `json:"sent,omitempty"`
}

// Picture is a file that was added to a draft.
type Picture struct {
	Hash      digest.Hash `json:"hash"`
	Name      string      `json:"name"`
	MediaType string      `json:"media_type"`
	Size      int64       `json:"size"`
}

// Revision names a state by its content, so one that comes back has the same name.
func Revision(state ...any) string {
	text, _ := json.Marshal(state) // plain data
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:12])
}

// Shape is the same for two contents that have the same pages, titles and order.
func Shape(nodes []content.Node) string {
	return Revision(content.Node{Contents: content.MapPages(nodes, func(n content.Node) content.Node {
		return content.Node{UUID: n.UUID, Version: n.Version, Title: n.Title}
	})})
}

// Files lists the texts and pictures that the draft needs, and their size.
func (d *Draft) Files() (hashes []digest.Hash, size int64) {
	for _, edit := range d.Edits {
		hashes, size = append(hashes, edit.Text), size+edit.Size
	}
	for _, picture := range d.Pictures {
		hashes, size = append(hashes, picture.Hash), size+picture.Size
	}
	return hashes, size
}

// IsEmpty reports whether nothing would be lost with the draft.
func (d *Draft) IsEmpty() bool {
	return d.Start == nil && len(d.Values)+len(d.Edits)+len(d.Pictures)+len(d.Removed) == 0 && Shape(d.Contents) == Shape(d.Base)
}

// CatchUp takes in the contents of the latest version. It reports false, and changes
// nothing, if someone else has changed them and the draft has too.
func (d *Draft) CatchUp(latest []content.Node) bool {
	shape, own := Shape(latest), Shape(d.Contents)
	if d.Sent != nil && shape == Shape(d.Sent) {
		d.Base, d.Sent = latest, nil
	}
	switch base := Shape(d.Base); {
	case own == shape || own == base:
		d.Contents = latest
	case shape != base:
		return false
	}
	d.Start, d.Access, d.Base = nil, "", latest
	return true
}

// Tidy forgets what only undoing would need, once all else is published.
func (d *Draft) Tidy() {
	held := keysOf(d.Contents)
	if d.Publication != 0 && d.Start == nil && d.Sent == nil && len(d.Values) == 0 && Shape(d.Contents) == Shape(d.Base) &&
		!slices.ContainsFunc(slices.Collect(maps.Keys(d.Edits)), func(key uuid.UUID) bool { return held[key] }) {
		*d = Draft{Contents: d.Contents, Base: d.Base}
	}
}

// MarkSent remembers what was sent to be published, to know it when it comes back as the latest version.
func (d *Draft) MarkSent(sent Draft) {
	d.Sent = sent.Contents
	for key, edit := range d.Edits {
		edit.Sent = sent.Edits[key].Text
		d.Edits[key] = edit
	}
}

// Rebase takes in the version of a page that the book holds now, which has this text. It
// reports false if someone else has changed that, so that the two must be merged.
func (d *Draft) Rebase(key uuid.UUID, held ident.Ident, text digest.Hash) bool {
	switch edit := d.Edits[key]; text {
	case edit.Text:
		delete(d.Edits, key)
	case edit.Sent, edit.BaseText:
		edit.Base, edit.BaseText, edit.Sent = held, text, ""
		d.Edits[key] = edit
	default:
		return false
	}
	return true
}

func keysOf(nodes []content.Node) map[uuid.UUID]bool {
	keys := map[uuid.UUID]bool{}
	for page := range content.Leaves(nodes) {
		keys[page.UUID] = true
	}
	return keys
}
