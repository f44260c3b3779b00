package postgres_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/postgres"
)

func TestABackendThatDiesBetweenMessagesIsAnOutage(t *testing.T) {
	for _, text := range []string{
		`pq: unexpected close response: "(E) ErrorResponse"`,
		`pq: expected ready for query, but got: "(E) ErrorResponse"`,
		`pq: unexpected message "(E) ErrorResponse"; expected ReadyForQuery`,
	} {
		require.NotNil(t, postgres.Outage(fmt.Errorf("look up a key: %w", errors.New(text))), text)
	}
	require.Nil(t, postgres.Outage(errors.New(`pq: unexpected message "(D) DataRow"; expected ReadyForQuery`)))
}
