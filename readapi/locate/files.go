package locate

import (
	"context"

	"pressmark/domain/access"
	"pressmark/domain/content"
)

// File finds a resource by its SHA-1 or MD5. It is as visible as the most
// visible work that uploaded it.
func (l Locator) File(ctx context.Context, hash string) (best content.Sighting, err error) {
	consider := func(resource content.Resource, standing access.Standing) {
		if verdict := access.Decide(access.CallerOf(ctx), standing); best.Resource.SHA1 == "" || verdict > best.Verdict {
			best = content.Sighting{Resource: resource, Verdict: verdict, Pending: standing.Pending}
		}
	}
	published, err := l.Archive.Files(ctx, hash)
	for _, file := range published {
		consider(file.Resource, file.Standing)
	}
	if err != nil || best.Verdict.Visible() {
		return best, err
	}
	pending, err := l.Pending.Files(ctx, hash)
	for _, file := range pending {
		consider(file.Resource, file.In.Standing())
	}
	return best, err
}
