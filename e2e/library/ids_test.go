package library_test

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNewIDsAreRecordedInEvents(t *testing.T) {
	s := start(t)
	id := publish(s.Admin, book("Tides", "Text."))
	s.Idle()
	var recorded []string
	require.NoError(t, s.DB().Select(&recorded, `
		SELECT concat_ws(' ', d #>> ARRAY['library', 'items', $1], d #>> ARRAY['library', 'files', $1], d ->> 'library_file')
		FROM (SELECT position, data::jsonb AS d FROM events WHERE stream = 'archive') e
		WHERE d ?| ARRAY['library', 'library_file'] ORDER BY position`, id))
	require.Equal(t, []string{"1 1", "2"}, recorded)
	s.Get("/api/fileResources").Field("data.#.id", []string{"1", "2"})
}
