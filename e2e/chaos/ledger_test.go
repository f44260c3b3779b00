package chaos_test

import (
	"strconv"
	"sync"
	"sync/atomic"

	"pressmark/internal/http/idempotency"
)

// span is when a write was first sent and when it was known to be done, by the ledger's clock.
type span struct{ began, ended int64 }

// entry is a write, and its place in a sequence such as the versions of a book.
type entry struct {
	span
	place int64
	mark  string
}

// ledger is what the clients were told.
type ledger struct {
	clock, total atomic.Int64

	mu               sync.Mutex
	writes, attempts map[string]int
	sequences        map[string][]entry
	states           map[int64]string // in which publications have ended
	abandoned        map[string]bool  // marks of uploads that were sent once, and not followed
}

func newLedger() *ledger {
	return &ledger{
		writes: map[string]int{}, attempts: map[string]int{}, sequences: map[string][]entry{},
		states: map[int64]string{}, abandoned: map[string]bool{},
	}
}

func (l *ledger) now() int64        { return l.clock.Add(1) }
func (l *ledger) acknowledged() int { return int(l.total.Load()) }

func (l *ledger) update(change func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	change()
}

func (l *ledger) noteWrite(kind string) {
	l.total.Add(1)
	l.update(func() { l.writes[kind]++ })
}

func (l *ledger) noteAttempt(r reply) {
	outcome := "answered"
	switch {
	case r.status == 0:
		outcome = "unanswered"
	case r.undecided():
		outcome = strconv.Itoa(r.status)
	case r.header.Get(idempotency.Replayed) != "":
		outcome = "replayed"
	}
	l.update(func() { l.attempts[outcome]++ })
}

func (l *ledger) enter(sequence string, e entry) {
	l.update(func() { l.sequences[sequence] = append(l.sequences[sequence], e) })
}
