package chaos_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/publication"
	"pressmark/internal/testkit/servertest"
)

// audit compares what the servers hold with what the clients were told. It returns the length of the log.
func (r *run) audit() int {
	r.cluster.awaitDatabase()
	r.cluster.owner.Until("/readyz", func(got servertest.Reply) bool { return got.Status == 200 })
	r.awaitExports()
	r.cluster.owner.Idle()
	abandoned := 0
	for name, entries := range r.ledger.sequences {
		switch {
		case strings.HasPrefix(name, "bdr:"):
			r.auditRecord(name, entries)
		case uuid.Validate(name) == nil:
			abandoned += r.auditBook(name, entries)
		}
		r.requireOrder(name, entries)
	}
	r.auditIDs()
	r.auditPublications(abandoned)
	r.auditEvents()
	r.auditModels()
	return r.count(`true`)
}

// awaitExports waits for as long as their queue shrinks. They have a low priority, so a long storm leaves thousands.
func (r *run) awaitExports() {
	queued := func(got servertest.Reply) int64 { return got.At("jobs.export.queued").Int() }
	for left := queued(r.cluster.owner.Get("/readyz")); left > 0; {
		left = queued(r.cluster.owner.Until("/readyz", func(got servertest.Reply) bool { return queued(got) < left }))
	}
}

// requireOrder requires that no place was given twice, and that a write which
// was done before another was sent has the earlier one.
func (r *run) requireOrder(name string, entries []entry) {
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.place, b.place) })
	var newest entry
	for i, e := range entries {
		require.False(r.t, i > 0 && e.place == entries[i-1].place, "%s: %d was given twice", name, e.place)
		require.Greater(r.t, e.ended, newest.began, "%s: %d was done before %d was sent", name, e.place, newest.place)
		if e.began > newest.began {
			newest = e
		}
	}
}

// auditRecord also gives each save its place.
func (r *run) auditRecord(id string, saves []entry) {
	var stored, acknowledged []string
	for _, revision := range slices.Backward(r.cluster.owner.Admin.Get("/" + id + "/revisions").Is(200).At("@this").Array()) {
		stored = append(stored, revision.Get("revId").String()+" "+revision.Get("message").String())
	}
	for i, save := range saves {
		acknowledged, saves[i].place = append(acknowledged, save.mark), int64(slices.Index(stored, save.mark))
	}
	require.ElementsMatch(r.t, acknowledged, stored, "the revisions of %s", id)
	_, mark, _ := strings.Cut(stored[len(stored)-1], " ")
	r.cluster.owner.Admin.Get("/" + id + "/focusgraph").Is(200).Has(mark)
}

// auditBook reads each version whole, and returns how many are of abandoned uploads.
func (r *run) auditBook(id string, uploads []entry) (abandoned int) {
	versions := map[string]int64{}
	for major := int64(1); r.cluster.owner.Get(fmt.Sprintf("/contents/%s@%d.1.json", id, major)).Status != 404; major++ {
		mark := r.readWhole(id, major)
		require.NotContains(r.t, versions, mark, "the upload %s was published twice", mark)
		versions[mark] = major
	}
	for _, upload := range uploads {
		require.Equal(r.t, upload.place, versions[upload.mark], "the version of the upload %s", upload.mark)
		delete(versions, upload.mark)
	}
	for mark := range versions {
		require.Contains(r.t, r.ledger.abandoned, mark, "nobody sent version %d of %s", versions[mark], id)
	}
	for mark, acknowledged := range r.ledger.abandoned {
		require.False(r.t, id == sharedBook.id && acknowledged && versions[mark] == 0, "the upload %s was lost", mark)
	}
	return len(versions)
}

func (r *run) readWhole(id string, major int64) (mark string) {
	version := fmt.Sprintf("%s@%d.1", id, major)
	whole := r.cluster.guest.Get("/contents/"+version+".json").Is(200).Field("state", "current")
	mark = whole.Str("title")
	for _, page := range (&book{id: id}).pages() {
		r.cluster.guest.Follow(fmt.Sprintf("/contents/%s@%d.json", page, major)).Is(200).Has(mark + "</p>")
		r.cluster.guest.Follow(fmt.Sprintf("/contents/%s:%s.json", version, page)).Is(200).Has(mark + "</p>")
	}
	return mark
}

// auditIDs allows no gap: a reservation that took effect twice leaves one.
func (r *run) auditIDs() {
	if reserved := len(r.ledger.sequences[idPrefix]); reserved > 0 {
		require.EqualValues(r.t, reserved, r.ledger.sequences[idPrefix][reserved-1].place, "the highest id that was handed out")
		require.Equal(r.t, fmt.Sprint(idPrefix, reserved), r.cluster.owner.Get("/ID/"+idPrefix).Is(200).Body)
	}
}

func (r *run) auditPublications(abandoned int) {
	total := len(r.ledger.sequences[publications]) + abandoned
	require.Equal(r.t, total, r.count(`type LIKE 'publication.Submitted.%'`), "the publications in the log")
	require.LessOrEqual(r.t, slices.Max(slices.Collect(maps.Keys(r.ledger.states))), int64(total))
	for id := range int64(total) {
		r.cluster.owner.Admin.Get(fmt.Sprint("/publications/", id+1)).Is(200).Field("state", cmp.Or(r.ledger.states[id+1], string(publication.Done)))
	}
}

// auditEvents finds the repeats that no read would show.
func (r *run) auditEvents() {
	for kind, condition := range map[string]string{
		"acceptance":   `type LIKE 'rights.RequestsAnswered.%'`,
		"moderation":   `type LIKE 'publication.Approved.%' OR type LIKE 'publication.Rejected.%'`,
		"cancellation": `type LIKE 'publication.Cancelled.%'`,
		"release":      `type LIKE 'publication.Superseded.%'`, // each release supersedes one draft
	} {
		require.Equal(r.t, r.ledger.writes[kind], r.count(condition), "events of %s", kind)
	}
	var twice []string
	require.NoError(r.t, r.cluster.db.Select(&twice,
		`SELECT data::json->>'book' FROM events WHERE type LIKE 'archive.BookBaked.%' GROUP BY 1 HAVING count(*) > 1`))
	require.Empty(r.t, twice, "books that were baked twice")
}

func (r *run) count(condition string) (events int) {
	require.NoError(r.t, r.cluster.db.Get(&events, `SELECT count(*) FROM events WHERE `+condition))
	return events
}

func (r *run) auditModels() {
	problems, stderr, err := servertest.Run(r.t, "verify", "--data", r.t.TempDir(), "--database", r.cluster.database, "--blobs", r.cluster.blobs())
	require.NoError(r.t, err, problems+stderr)
}
