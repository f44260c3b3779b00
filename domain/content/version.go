package content

import (
	"slices"
	"time"

	"pressmark/domain/access"
	"pressmark/domain/ident"
)

// Published is one version of a work in the archive. Every node of a book's
// tree has its UUID and version.
type Published struct {
	Work
	Version   ident.Version `json:"version"`
	LegacyID  int64         `json:"legacy_id"`
	Access    access.Level  `json:"access"`
	Submitter Person        `json:"submitter"`
	Message   string        `json:"message"`
	Revised   time.Time     `json:"revised"`
	// Original is the uploaded file of a book from an ordinary EPUB.
	Original *Resource `json:"original,omitempty"`
}

// Ident is the work's id with this version.
func (p Published) Ident() ident.Ident { return ident.Ident{UUID: p.UUID, Version: p.Version} }

// People lists the accounts whose own work this version is.
func (p Published) People() []string {
	users := p.Metadata.Users()
	if !slices.Contains(users, p.Submitter.User) {
		users = append(users, p.Submitter.User)
	}
	return users
}

// Sighting is a resource with its visibility to one caller. The zero value is no resource.
type Sighting struct {
	Resource Resource
	Verdict  access.Verdict
	Pending  bool // only a pending publication shows it to this caller
}
