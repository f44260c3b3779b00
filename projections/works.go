package projections

import (
	"context"
	"fmt"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/platform/blob"
)

// SetStanding applies an event that changes who may read works to a table with the columns
// uuid, access and people, and ignores any other. The columns in positions are set to the event's.
func (s Step) SetStanding(ctx context.Context, table string, positions ...string) error {
	update := func(set string, works []uuid.UUID, value string) error {
		for _, column := range positions {
			set += fmt.Sprintf(", %s = %d", column, s.Position)
		}
		return s.Exec(ctx, `UPDATE `+table+` SET `+set+` WHERE uuid = ANY($1)`, pq.Array(works), value)
	}
	switch e := s.Event.(type) {
	case archive.AccessChanged:
		return update(`access = $2`, e.Works, string(e.Access))
	case archive.ColleagueAdded:
		return update(`people = ARRAY(SELECT DISTINCT unnest(people || $2::text) ORDER BY 1)`, e.Works, e.User)
	case archive.ColleagueRemoved:
		return update(`people = array_remove(people, $2)`, e.Works, e.User)
	}
	return nil
}

// WorksOf drops the versions from idents.
func WorksOf(idents []ident.Ident) []uuid.UUID {
	return Map(idents, func(id ident.Ident) uuid.UUID { return id.UUID })
}

// VersionIn reads one version from the manifest of its release.
func VersionIn(ctx context.Context, blobs blob.Store, manifest blob.Hash, id ident.Ident) (content.Published, error) {
	release, err := blob.JSON[archive.Release](ctx, blobs, manifest)
	if err != nil {
		return content.Published{}, err
	}
	for _, v := range release.Versions {
		if v.Ident() == id {
			return v, nil
		}
	}
	return content.Published{}, fmt.Errorf("the release %s lacks %s", manifest, id)
}
