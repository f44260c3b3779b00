package backup_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/pgtest"
)

func TestUsernamesThatDifferOnlyInCaseAreBothRestored(t *testing.T) {
	t.Parallel()
	from, to := storage{data: t.TempDir(), database: pgtest.Turkish(t)}, inPostgres(t)
	s := from.serve(t)
	s.User("Ivan")
	s.User("other")
	s.DB().MustExec(`WITH keys AS (DELETE FROM api_keys WHERE username = 'other') UPDATE users SET username = 'ivan' WHERE username = 'other'`)
	to.run(t, "restore", from.backUp(t))
	var names []string
	require.NoError(t, pgtest.Connect(t, to.database).Select(&names, `SELECT username FROM users ORDER BY id`))
	require.Equal(t, []string{"admin", "Ivan", "ivan"}, names)
}
