package locate

import (
	"context"
	"net/url"
	"regexp"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/dictionary"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
)

var (
	namedInAddress = regexp.MustCompile(`/(dictionaries|issues|magazines)/([^/?#]+)`)
	idInAddress    = regexp.MustCompile(`^(?:urn:uuid:|.*?/(?:contents|versions|compare|exports|library|repo_items|works)/)?([^@:/?#.]+)`)
)

// WorkAt finds the work that an id or an address of the site names. The address
// of a page within a book stands for the book. It does not check access, nor
// whether there is a work with a full id.
func (l Locator) WorkAt(ctx context.Context, address string) (uuid.UUID, error) {
	if unescaped, err := url.PathUnescape(address); err == nil {
		address = unescaped
	}
	ref, err := ident.ParseRef(append(idInAddress.FindStringSubmatch(strings.TrimSpace(address)), "", "")[1])
	if err == nil && ref.Short == "" {
		return ref.UUID, nil
	}
	if err == nil {
		if work, err := l.Archive.Work(ctx, ref); !fault.Is(err, fault.NotFound) {
			return work.UUID, err
		}
	}
	switch named := append(namedInAddress.FindStringSubmatch(address), "", "", ""); named[1] {
	case "dictionaries":
		return dictionary.ID(named[2]), nil
	case "issues":
		return content.NamedID(content.Issue, named[2]), nil
	case "magazines":
		return content.NamedID(content.Magazine, named[2]), nil
	}
	return uuid.Nil, fault.New(fault.Invalid, "%.200q is neither the id of a work nor its address on this site.", address)
}
