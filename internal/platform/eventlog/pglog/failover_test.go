package pglog_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/pglog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/logtest"
	"pressmark/internal/testkit/pgtest"
)

func TestALogThatGoesBackIsAFailover(t *testing.T) {
	for name, loss := range map[string]string{
		"to a lower head": `DELETE FROM events WHERE position = 3`,
		"and then grows past its old head": `UPDATE events SET id = gen_random_uuid() WHERE position = 3;
			INSERT INTO events SELECT 4, stream, 3, gen_random_uuid(), type, data, actor, time, cause FROM events WHERE position = 3`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			db, url := pgtest.Open(t)
			log, err := pglog.New(t.Context(), db, url)
			require.NoError(t, err)
			defer log.Close()
			// These send no notification, so the wait ends with a poll that has seen them.
			db.MustExec(`INSERT INTO events SELECT n, 'book', n - 1, gen_random_uuid(), 'Happened', '{}', '', now(), '' FROM generate_series(1, 3) n`)
			require.NoError(t, log.Wait(t.Context(), 2))
			lasts := postgres.UntilFailover(db)
			require.NoError(t, lasts.Err())

			db.MustExec(loss)
			require.Eventually(t, func() bool { return lasts.Err() != nil }, time.Minute, 10*time.Millisecond)
			require.ErrorIs(t, context.Cause(lasts), postgres.ErrFailover)
			_, err = log.Append(t.Context(), "other", eventlog.NoStream, logtest.Events(1)...)
			require.ErrorIs(t, err, postgres.ErrFailover)
		})
	}
}
