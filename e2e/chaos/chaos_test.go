// Package chaos_test kills servers and their PostgreSQL while clients write,
// and then looks for anything that was lost, repeated or reordered.
//
// The seed fixes the faults and each client's choices. Where a kill lands among
// the requests is up to the scheduler, so no two runs are the same.
package chaos_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

var (
	seed  = flag.Uint64("seed", 1, "chooses the faults and the writes")
	kills = flag.Int("kills", 5, "how many faults are to kill a process")
)

const (
	clients = 16
	// testTimeout only keeps a stuck server from hanging the test.
	testTimeout = 3 * time.Minute
)

// run is what the clients share.
type run struct {
	t       *testing.T
	cluster *cluster
	ledger  *ledger
	// aborted ends at the first finding, as the others would only follow from it.
	aborted context.Context
	abort   func()
}

func TestCrashes(t *testing.T) {
	began := time.Now()
	r := &run{t: t, cluster: startCluster(t), ledger: newLedger()}
	defer r.cluster.stop()
	r.aborted, r.abort = context.WithCancel(t.Context())
	defer r.retryFailedJobs()()
	prepareSharedWorks(r)
	faults := r.stormWhileWriting()
	t.Logf("seed %d; faults %v", *seed, faults)
	t.Logf("acknowledged %v", r.ledger.writes)
	t.Logf("attempts %v", r.ledger.attempts)
	if t.Failed() {
		return
	}
	events := r.audit()
	t.Logf("%d events in the log; %s in all", events, time.Since(began).Round(time.Second))
}

// retryFailedJobs does what an administrator would for a job that was killed three times by chance.
func (r *run) retryFailedJobs() (stop func()) {
	admin, retried := &client{run: r, name: "admin"}, map[string]bool{}
	var watching sync.WaitGroup
	watching.Go(func() {
		for range time.Tick(time.Second) { // an attempt ends this once the run is over
			for _, id := range admin.attempt(get("/jobs")).at(`#(state=="failed")#.id`).Array() {
				admin.attempt(request{method: http.MethodPost, path: "/jobs/" + id.String() + "/retry"})
				retried[id.String()] = true
			}
		}
	})
	return func() {
		r.abort()
		watching.Wait()
		r.t.Logf("%d jobs were given up, and retried", len(retried))
	}
}

func (r *run) stormWhileWriting() (faults map[string]int) {
	storming, calm := context.WithCancel(r.aborted)
	var writing sync.WaitGroup
	defer writing.Wait()
	defer calm()
	for n := range clients {
		c := &client{run: r, name: fmt.Sprintf("c%02d", n), random: newRandom(n + 1)}
		writing.Go(func() { c.write(storming) })
	}
	return r.injectFaults(newRandom(0))
}

// injectFaults injects the faults in shuffled rounds, so that even a short run has each of them.
func (r *run) injectFaults(random *rand.Rand) map[string]int {
	dealt := map[string]int{}
	for killed := 0; ; {
		for _, i := range random.Perm(len(faults)) {
			if killed >= *kills || !r.awaitWrites(2+random.IntN(10)) {
				return dealt
			}
			time.Sleep(time.Duration(random.IntN(50_000)) * time.Microsecond)
			faults[i].strike(r.cluster, random)
			if dealt[faults[i].name]++; faults[i].kills {
				if killed++; killed%50 == 0 {
					r.t.Logf("%d kills and %d writes by %s", killed, r.ledger.acknowledged(), time.Now().Format(time.TimeOnly))
				}
			}
		}
	}
}

// awaitWrites makes sure that each fault strikes servers that are at work.
func (r *run) awaitWrites(more int) bool {
	goal, deadline := r.ledger.acknowledged()+more, time.Now().Add(testTimeout)
	for r.ledger.acknowledged() < goal && r.aborted.Err() == nil {
		require.True(r.t, time.Now().Before(deadline), "no write is acknowledged any more")
		time.Sleep(5 * time.Millisecond)
	}
	return r.aborted.Err() == nil
}

func newRandom(stream int) *rand.Rand { return rand.New(rand.NewPCG(*seed, uint64(stream))) }
