package publications

import (
	"context"

	"pressmark/internal/platform/blob"
)

// WaitingOf lists the manifests of a publisher's uploads that have not ended.
func (r Reader) WaitingOf(ctx context.Context, publisher string) (manifests []blob.Hash, err error) {
	err = r.DB.SelectContext(ctx, &manifests, `SELECT submission FROM publications.publications WHERE pending AND publisher = $1`, publisher)
	return manifests, err
}
