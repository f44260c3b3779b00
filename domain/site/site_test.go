package site_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/domain/site"
)

func TestAMessageEndsAfterItStarts(t *testing.T) {
	now := time.Date(2024, 5, 1, 9, 0, 0, 0, time.UTC)
	_, err := site.Message{Message: "Closed", Starts: now.Add(time.Hour), Ends: now}.Complete(now)
	require.ErrorContains(t, err, "'ends' before")
	later, err := site.Message{Message: "Closed", Starts: now.Add(time.Hour)}.Complete(now)
	require.NoError(t, err)
	require.True(t, later.Ends.After(later.Starts))
}
