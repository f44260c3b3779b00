package projector_test

import (
	"context"
	"sync"
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/projector"
)

func ledger() projector.Model {
	return projector.Model{
		Name: "ledger", Version: 1, Schema: `CREATE TABLE entries (revision bigint, "order" bigint, data json, PRIMARY KEY ("order", revision))`,
		Handler: projector.Handler{Apply: func(ctx context.Context, tx *sqlx.Tx, events []eventlog.Recorded) (err error) {
			for i := 0; i < len(events) && err == nil; i++ {
				_, err = tx.ExecContext(ctx, `INSERT INTO entries VALUES ($1, $2, $3)`, events[i].Revision, events[i].Position, string(events[i].Data))
			}
			return err
		}},
	}
}

func (s *fixture) compare(names ...string) (lines []string) {
	s.Helper()
	found, err := projector.Compare(s.Context(), s.Config, nil, names...)
	require.NoError(s, err)
	for _, d := range found {
		lines = append(lines, d.String())
	}
	return lines
}

func TestCompareNamesWhatDiffersUpToTheCheckpoint(t *testing.T) {
	s := newFixture(t, tally(nil), ledger())
	require.Equal(t, []string{"read model tally: it has not been built"}, s.compare("tally"))
	r, stop := s.start((*projector.Runner).Run)
	require.NoError(t, r.Await(t.Context(), s.add(30)))
	stop()
	s.add(5)
	require.Empty(t, s.compare(), "events past the checkpoint are no difference")

	s.DB.MustExec(`INSERT INTO tally.seen VALUES (7); DELETE FROM ledger.entries WHERE revision = 1;
		UPDATE ledger.entries SET data = '{}' WHERE revision = 2`)
	require.Equal(t, []string{
		"read model tally, table seen, row (7): the log does not make it",
		`read model ledger, table entries, row ("order", revision)=(2,1): it is missing`,
		`read model ledger, table entries, row ("order", revision)=(3,2): it has other values than the log makes`,
	}, s.compare())

	s.DB.MustExec(`TRUNCATE tally.seen; ALTER TABLE ledger.entries DROP data`)
	require.Equal(t, []string{
		"read model tally, table seen: 10 more rows differ", "read model ledger, table entries: it is missing, or has other columns",
	}, s.compare()[20:])

	s.DB.MustExec(`UPDATE tally._checkpoint SET position = 99`)
	require.Equal(t, []string{"read model tally: its checkpoint 99 is past the end of the log, 35"}, s.compare("tally"))
	s.requireNoSpareCopy()
}

func TestCompareWhileEventsArrive(t *testing.T) {
	s := newFixture(t, tally(nil))
	r, _ := s.start((*projector.Runner).Run)
	writing, stop := context.WithCancel(t.Context())
	var writer sync.WaitGroup
	defer writer.Wait()
	defer stop()
	writer.Go(func() {
		for writing.Err() == nil {
			_ = r.Await(writing, s.add(2))
		}
	})
	for range 4 {
		require.Empty(t, s.compare())
	}
	s.DB.MustExec(`DELETE FROM tally.seen WHERE position = 1`)
	require.Equal(t, []string{"read model tally, table seen, row (1): it is missing"}, s.compare())
}
