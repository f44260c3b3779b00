package catalog

import (
	"context"

	"pressmark/domain/record"
)

// Reproduction is the first W of an instance, and empty if it has none.
func (r Reader) Reproduction(ctx context.Context, instance record.ID) (scans record.ID, err error) {
	err = r.DB.GetContext(ctx, &scans, `SELECT coalesce(min(scans), '') FROM catalog.reproductions WHERE record = $1`, instance)
	return scans, err
}
