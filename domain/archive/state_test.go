package archive

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
)

func TestWithdrawAndRestore(t *testing.T) {
	works := []uuid.UUID{{1}, {2}}
	served := Takedown{Work: works[0], Pages: works[1:]}
	withdrawn, purged := served, served
	withdrawn.Withdrawn, purged.Withdrawn, purged.Purged = true, true, true
	then := func(events []event.Event, err error) []event.Event {
		require.NoError(t, err)
		return events
	}
	assert.Equal(t, []event.Event{WorksWithdrawn{Work: works[0], Works: works, Reason: "A claim."}}, then(Withdraw(served, "A claim.", false)))
	assert.Equal(t, []event.Event{WorksPurged{Works: works}}, then(Withdraw(withdrawn, "", true)), "a later call adds the purge")
	purged.Reason = "A claim."
	assert.Empty(t, then(Withdraw(purged, "A claim.", true)))
	assert.Equal(t, []event.Event{ReasonCorrected{Of: purged.Ident(), Reason: "A libel."}}, then(Withdraw(purged, "A libel.", false)))
	assert.Equal(t, []event.Event{WorksRestored{Works: works}}, then(Restore(withdrawn)))
	assert.Empty(t, then(Restore(served)))

	_, err := Withdraw(served, "", false)
	assert.True(t, fault.Is(err, fault.Invalid), "a withdrawal needs a reason")
	_, err = Restore(purged)
	assert.True(t, fault.Is(err, fault.Conflict), "a purge is final")
}

func TestAQueuedBookIsNotQueuedAgain(t *testing.T) {
	queued, baking := Progress{State: Queued}, Progress{Ident: ident.Ident{UUID: uuid.UUID{1}}, State: Processing}
	assert.Empty(t, RequestBake(queued))
	assert.Equal(t, []event.Event{BakeRequested{Books: []ident.Ident{baking.Ident}}}, RequestBake(queued, baking))
}
