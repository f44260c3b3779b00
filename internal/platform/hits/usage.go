package hits

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
)

// robotMarks are in the names that crawlers, link previews, monitors and scripts give themselves.
var robotMarks = strings.Fields(`bot crawl spider slurp scrap fetch archiv harvest preview monitor checker validator lighthouse
	http:// https:// externalhit whatsapp googleother curl/ wget python http-client httpclient java/ libwww axios/ node ruby php/`)

// byPerson goes by what the client says of itself. A prefetch, or a script's fetch of a note, is no one's view.
func byPerson(r *http.Request) bool {
	if r.Method != http.MethodGet || r.Header["Sec-Purpose"] != nil {
		return false
	}
	agent := strings.Replace(strings.ToLower(r.UserAgent()), "cubot", "", 1) // a make of phone
	return agent != "" && !slices.ContainsFunc(robotMarks, func(mark string) bool { return strings.Contains(agent, mark) })
}

// View counts a page that was sent: as a hit of each work and, if a person opened it, as a view.
func (c *Counter) View(r *http.Request, works ...uuid.UUID) {
	counted := tally{hits: 1}
	if r.Header.Get("Sec-Fetch-Dest") != "empty" && byPerson(r) {
		counted.views = 1
	}
	c.add(counted, works)
}

// Download counts a file that a person asked for. Of one that is fetched in parts, only the first counts. A nil Counter counts nothing.
func (c *Counter) Download(r *http.Request, work uuid.UUID) {
	if part := r.Header.Get("Range"); c != nil && byPerson(r) && (part == "" || strings.HasPrefix(part, "bytes=0-")) {
		c.add(tally{downloads: 1}, []uuid.UUID{work})
	}
}

// Month is the use of a work in one month.
type Month struct {
	Start            time.Time
	Views, Downloads int
}

// Usage reads what was counted.
type Usage struct{ DB *sqlx.DB }

// Months lists every month from the first with a count up to this one, and at least the given number.
func (u Usage) Months(ctx context.Context, work uuid.UUID, fewest int) (months []Month, err error) {
	err = u.DB.SelectContext(ctx, &months, `
		SELECT start::date AS start, coalesce(views, 0) AS views, coalesce(downloads, 0) AS downloads
		FROM generate_series(least((SELECT min(month) FROM monthly_usage WHERE work = $1), `+thisMonth+` - make_interval(months => $2::integer - 1)),
			`+thisMonth+`, interval '1 month') AS start
		LEFT JOIN monthly_usage ON work = $1 AND month = start ORDER BY 1`, work, fewest)
	return months, err
}

const thisMonth = `date_trunc('month', now() AT TIME ZONE 'UTC')`
