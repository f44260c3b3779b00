package locate

import (
	"net/http"

	"github.com/google/uuid"

	"pressmark/domain/ident"
	"pressmark/internal/httpkit"
)

// Previewed finds a work in the publication that the query parameter
// "publication" names, if that is pending and the caller may see it.
func (l Locator) Previewed(r *http.Request, work uuid.UUID) (Found, bool, error) {
	publication := httpkit.Number(r, "publication", 1, 0)
	if publication == 0 {
		return Found{}, false, nil
	}
	return l.pending(r.Context(), ident.Ref{UUID: work}, int64(publication))
}

// Asked is PublishedOrPending, but for a named publication it needs no version
// to prefer the upload to what is served.
func (l Locator) Asked(r *http.Request, idents string) (Target, error) {
	if ref, page, err := split(idents); err == nil && ref.Version.IsZero() {
		if found, exists, err := l.Previewed(r, ref.UUID); exists || err != nil {
			return Target{Found: found, Page: page}, err
		}
	}
	return l.PublishedOrPending(r, idents)
}
