// Package esdbtest gives each test a log of its own in EventStoreDB: on the
// server that PRESSMARK_TEST_ESDB names, or else on a double in this process.
//
// The double speaks the Streams service over gRPC. It has what the adapter must
// cope with: sparse positions, system events among the others, a limit on the
// size of an append, retries that succeed without a position, and faults on demand.
package esdbtest

import (
	"context"
	"crypto/rand"
	"net"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	api "github.com/EventStore/EventStore-Client-Go/v4/protos/streams"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/stats"
	"google.golang.org/grpc/status"

	"pressmark/internal/platform/wait"
)

// URL is the address of a new, empty log. On a real server its streams stay.
func URL(t testing.TB) string {
	t.Helper()
	server := os.Getenv("PRESSMARK_TEST_ESDB")
	switch {
	case server == "":
		return Start(t).URL()
	case strings.Contains(server, "?"):
		return server + "&log=test_" + rand.Text()
	}
	return server + "?log=test_" + rand.Text()
}

// Server is the double.
type Server struct {
	api.UnimplementedStreamsServer
	t        testing.TB
	address  string
	grpc     *grpc.Server
	appended wait.Signal
	dropped  wait.Signal

	mu            sync.Mutex
	all           []*record
	streams       map[string][]*record
	end           uint64 // the position of the next record
	repliesToLose int
	subscriptions int
	electing      int    // calls that are still to find no leader
	leader        string // set if this node is a follower
	notReady      bool

	connections, sent atomic.Int64
}

// Start serves on a loopback port until the test ends.
func Start(t testing.TB) *Server {
	t.Helper()
	s := &Server{t: t, address: "127.0.0.1:0", streams: map[string][]*record{}, end: epochSize}
	s.Write("$user-admin", "$UserCreated", 1)
	s.Resume()
	t.Cleanup(s.Stop)
	return s
}

// URL is the connection string.
func (s *Server) URL() string { return "esdb://" + s.address + "?tls=false" }

// Stop cuts every connection, and keeps the events for Resume.
func (s *Server) Stop() { s.grpc.Stop() }

// Resume serves again at the same address.
func (s *Server) Resume() {
	s.t.Helper()
	listener, err := net.Listen("tcp", s.address)
	require.NoError(s.t, err)
	server := grpc.NewServer(grpc.MaxRecvMsgSize(16<<20), grpc.StatsHandler(counter{s}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 1, PermitWithoutStream: true}))
	s.address, s.grpc = listener.Addr().String(), server
	api.RegisterStreamsServer(server, s)
	go func() { _ = server.Serve(listener) }() // it ends with Stop
}

// DropSubscriptions ends those that are open, as the server does to a slow consumer.
func (s *Server) DropSubscriptions() { s.dropped.Broadcast() }

// Subscriptions counts all that were ever confirmed.
func (s *Server) Subscriptions() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.subscriptions
}

// LoseReplies makes the next n appends take effect and then report a timeout.
func (s *Server) LoseReplies(n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.repliesToLose = n
}

// Follow makes this a node that lags, and sends those who ask for the leader there.
func (s *Server) Follow(leader *Server) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.leader = leader.address
}

// Elect answers the next n calls as a node does during an election.
func (s *Server) Elect(n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.electing = n
}

// SetReady(false) answers every call as a node does while it starts or shuts down.
func (s *Server) SetReady(ready bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.notReady = !ready
}

// Connections counts the sockets that are open.
func (s *Server) Connections() int { return int(s.connections.Load()) }

// Sent counts all the messages that went to clients.
func (s *Server) Sent() int { return int(s.sent.Load()) }

type counter struct{ *Server }

func (counter) TagRPC(ctx context.Context, _ *stats.RPCTagInfo) context.Context   { return ctx }
func (counter) TagConn(ctx context.Context, _ *stats.ConnTagInfo) context.Context { return ctx }

func (c counter) HandleRPC(_ context.Context, event stats.RPCStats) {
	if _, sent := event.(*stats.OutPayload); sent {
		c.sent.Add(1)
	}
}

func (c counter) HandleConn(_ context.Context, event stats.ConnStats) {
	if _, opened := event.(*stats.ConnBegin); opened {
		c.connections.Add(1)
	} else {
		c.connections.Add(-1)
	}
}

func (s *Server) checkLeader(ctx context.Context) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.notReady {
		return status.Error(codes.Unavailable, "Server Is Not Ready")
	}
	if s.electing > 0 {
		s.electing--
		return status.Error(codes.Unknown, "No leader info available in response")
	}
	if s.leader == "" || strings.Join(metadata.ValueFromIncomingContext(ctx, "requires-leader"), "") != "true" {
		return nil
	}
	host, port, _ := net.SplitHostPort(s.leader)
	return exception(ctx, codes.NotFound, "Leader info available", "not-leader", "leader-endpoint-host", host, "leader-endpoint-port", port)
}

// exception is an error with the trailers by which the server tells its kind.
func exception(ctx context.Context, code codes.Code, message string, kindAndDetails ...string) error {
	if err := grpc.SetTrailer(ctx, metadata.Pairs(append([]string{"exception"}, kindAndDetails...)...)); err != nil {
		return err
	}
	return status.Error(code, message)
}
