package esdblog_test

import (
	"context"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"golang.org/x/sync/errgroup"

	"pressmark/internal/fault"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/esdblog"
	"pressmark/internal/testkit/esdbtest"
	"pressmark/internal/testkit/logtest"
)

// The client leaves one connection open if two calls meet the start of an outage. One
// that is not closed at all still shows, by its own goroutine.
func TestMain(m *testing.M) {
	goleak.VerifyTestMain(m,
		goleak.IgnoreAnyFunction("google.golang.org/grpc/internal/grpcsync.(*CallbackSerializer).run"),
		goleak.IgnoreAnyFunction("google.golang.org/grpc.(*addrConn).resetTransportAndUnlock"))
}

func open(t *testing.T, url string) *esdblog.Log { return openWith(t, esdblog.Config{URL: url}) }

func openWith(t *testing.T, cfg esdblog.Config) *esdblog.Log {
	t.Helper()
	cfg.Logger = slog.New(slog.DiscardHandler)
	log, err := esdblog.New(t.Context(), cfg)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, log.Close()) })
	return log
}

func add(t *testing.T, log eventlog.Log, stream string, n int) eventlog.Position {
	t.Helper()
	position, err := log.Append(t.Context(), stream, eventlog.NoStream, logtest.Events(n)...)
	require.NoError(t, err)
	return position
}

func requireHolds(t *testing.T, log eventlog.Log, count int, head eventlog.Position) {
	t.Helper()
	events, err := log.ReadAll(t.Context(), 0, 100_000)
	require.NoError(t, err)
	require.Len(t, events, count)
	found, err := log.Head(t.Context())
	require.NoError(t, err)
	require.Equal(t, head, found)
}

func TestConformance(t *testing.T) {
	logtest.Run(t, func(t *testing.T) (eventlog.Log, eventlog.Log) {
		url := esdbtest.URL(t)
		return open(t, url), open(t, url)
	})
}

func TestLogsShareAServerWithOthers(t *testing.T) {
	server := esdbtest.Start(t)
	ours, theirs := open(t, server.URL()), open(t, server.URL()+"&log=pressmark2")
	add(t, ours, "a", 3)
	server.Write("$stats-127.0.0.1:2113", "$statsCollected", 1500)
	head := add(t, ours, "b", 1)
	other := add(t, theirs, "a", 2)
	server.Write("orders-1", "OrderPlaced", 1500)
	requireHolds(t, open(t, server.URL()), 4, head)
	requireHolds(t, theirs, 2, other)

	none, err := ours.Identity(t.Context())
	require.NoError(t, err)
	require.Equal(t, uuid.Nil, none)
	first, err := ours.Identify(t.Context())
	require.NoError(t, err)
	again, err := ours.Identify(t.Context())
	require.NoError(t, err)
	require.Equal(t, first, again)
	require.NotEqual(t, uuid.Nil, first)
	requireHolds(t, ours, 4, head)

	server.Write("pressmark.c", "Scribbled", 1)
	_, err = ours.ReadAll(t.Context(), head, 10)
	require.ErrorContains(t, err, "another program has written revision 0 of pressmark.c")
}

func TestAnAppendIsRetriedAfterALostReply(t *testing.T) {
	server := esdbtest.Start(t)
	log := open(t, server.URL())
	server.LoseReplies(2)
	requireHolds(t, log, 3, add(t, log, "a", 3))
}

func TestADroppedSubscriptionIsRenewed(t *testing.T) {
	server := esdbtest.Start(t)
	log, other := open(t, server.URL()), open(t, server.URL())
	head := eventlog.Position(0)
	for round := 1; round <= 3; round++ {
		require.Eventually(t, func() bool { return server.Subscriptions() == 2*round }, time.Minute, time.Millisecond)
		server.DropSubscriptions()
		next := add(t, other, fmt.Sprint("s", round), 1)
		require.NoError(t, log.Wait(t.Context(), head))
		head = next
	}
}

func TestCallsTimeOutOrSucceedAfterAnOutage(t *testing.T) {
	server := esdbtest.Start(t)
	shortTimeout, log := openWith(t, esdblog.Config{URL: server.URL(), RetryTimeout: 300 * time.Millisecond}), open(t, server.URL())
	head := add(t, log, "first", 1)
	server.Stop()
	var waiting errgroup.Group
	for i := range 8 {
		waiting.Go(func() error {
			_, err := log.Append(t.Context(), fmt.Sprint("s", i), eventlog.NoStream, logtest.Events(2)...)
			return err
		})
	}
	for range 5 { // for longer than the client would look for a server
		_, err := shortTimeout.Append(t.Context(), "refused", eventlog.NoStream, logtest.Events(1)...)
		require.True(t, fault.Is(err, fault.Unavailable), err)
	}
	brief, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	_, err := log.Head(brief)
	require.ErrorIs(t, err, context.DeadlineExceeded)

	server.Resume()
	require.NoError(t, waiting.Wait())
	require.NoError(t, shortTimeout.Wait(t.Context(), head))
	requireHolds(t, log, 18, add(t, log, "last", 1))
	require.NoError(t, shortTimeout.Close())
	_, err = shortTimeout.Head(t.Context())
	require.True(t, fault.Is(err, fault.Unavailable), err)
}

func TestRetriesLeaveNoSocketsOpenWhileTheServerIsNotReady(t *testing.T) {
	server := esdbtest.Start(t)
	log := openWith(t, esdblog.Config{URL: server.URL(), RetryTimeout: time.Second})
	server.SetReady(false)
	_, err := log.Head(t.Context())
	require.ErrorContains(t, err, "EventStoreDB does not answer")
	var callers errgroup.Group
	for range 20 {
		callers.Go(func() error { _, err := log.Head(t.Context()); return err })
	}
	require.True(t, fault.Is(callers.Wait(), fault.Unavailable))

	server.SetReady(true)
	requireHolds(t, log, 1, add(t, log, "a", 1))
	require.Eventually(t, func() bool { return server.Connections() <= 2 }, 10*time.Second, time.Millisecond, "one for calls, and one to follow the log")
}

func TestTheEventsOfOthersAreNotDownloaded(t *testing.T) {
	server := esdbtest.Start(t)
	log := open(t, server.URL())
	add(t, log, "a", 1)
	server.Write("orders-1", "OrderPlaced", 5000)
	head := add(t, log, "b", 1)
	server.Write("orders-1", "OrderPlaced", 5000)
	requireHolds(t, log, 2, head) // this looks for the head, once

	before := server.Sent()
	requireHolds(t, log, 2, head)
	none, err := log.Tail(t.Context(), head, 10)
	require.NoError(t, err)
	require.Empty(t, none)
	require.Less(t, server.Sent()-before, 100)
}

func TestAFollowerSendsItToTheLeader(t *testing.T) {
	leader, follower := esdbtest.Start(t), esdbtest.Start(t)
	follower.Follow(leader)
	add(t, open(t, leader.URL()), "a", 1)
	log := open(t, follower.URL())
	requireHolds(t, log, 2, add(t, log, "b", 1))
}

func TestAnElectionIsWaitedOut(t *testing.T) {
	server := esdbtest.Start(t)
	log := open(t, strings.Replace(server.URL(), "esdb://", "kurrentdb://", 1))
	server.Elect(4)
	requireHolds(t, log, 1, add(t, log, "a", 1))
}

func TestTooLargeAnAppendNamesTheLimit(t *testing.T) {
	server := esdbtest.Start(t)
	events := logtest.Events(1)
	events[0].Data = []byte(`"` + strings.Repeat("x", 1<<20) + `"`)
	for settings, limit := range map[string]string{"": "the limit is 1048576", "&maxAppendSize=4000000": "MaxAppendSize of EventStoreDB"} {
		log := open(t, server.URL()+settings)
		_, err := log.Append(t.Context(), "a", eventlog.NoStream, events...)
		require.True(t, fault.Is(err, fault.TooLarge), err)
		require.ErrorContains(t, err, limit)
		requireHolds(t, log, 0, 0)
	}
}

func TestABadAddressIsExplainedWithoutItsPassword(t *testing.T) {
	server := esdbtest.Start(t)
	at := strings.TrimSuffix(strings.TrimPrefix(server.URL(), "esdb://"), "?tls=false")
	for url, want := range map[string]string{
		"postgres://ada:hunter2@" + at:                          "malformed",
		"esdb://ada:a?hunter2@" + at:                            "malformed",
		"esdb://ada:hunter2@" + at + "?tls=perhaps":             "malformed",
		"esdb://ada:hunter2@" + at + "?lgo=a":                   `"lgo" is not one of log`,
		"esdb://ada:hunter2@" + at + "?log=a.b":                 "letters, digits",
		"esdb://ada:hunter2@" + at + "?nodePreference=follower": "must be leader",
		"esdb://ada:hunter2@" + at:                              "add ?tls=false",
	} {
		_, err := esdblog.New(t.Context(), esdblog.Config{URL: url})
		require.ErrorContains(t, err, want)
		require.NotContains(t, err.Error(), "hunter2")
	}
}
