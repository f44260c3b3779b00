package locate

import (
	"context"

	"pressmark/domain/access"
	"pressmark/projections/archive"
	"pressmark/projections/periodicals"
)

// Periodical finds a magazine or an issue that the caller may see.
func Periodical(ctx context.Context, from periodicals.Reader, id string) (periodicals.Work, access.Verdict, error) {
	work, err := from.Work(ctx, id)
	if err != nil {
		return periodicals.Work{}, access.Hidden, err
	}
	verdict, err := Admit(ctx, archive.Work{Kind: work.Kind, Standing: work.Standing, Reason: work.Reason})
	if err != nil {
		return periodicals.Work{}, verdict, err
	}
	return work, verdict, nil
}
