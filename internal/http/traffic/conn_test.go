package traffic

import (
	"bytes"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRepliesOfAnySizeArriveWholeOnOneConnection(t *testing.T) {
	content := make([]byte, 8<<20)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(content)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		size, _ := strconv.Atoi(r.URL.RawQuery)
		w.Header().Set("Content-Length", r.URL.RawQuery)
		w.Header().Set("Peer", r.RemoteAddr)
		SendWhole(w, r, content[:size])
	}))
	server.Listener, server.Config.ConnContext = DefaultLimits().Listen(server.Listener), WithConn
	server.Start()
	defer server.Close()

	sizes, peers := []int{0, 1, len(content)}, map[string]bool{}
	for size := 3900; size < 8400; size += 7 { // across both ends of the first two pieces
		sizes = append(sizes, size)
	}
	for _, size := range sizes {
		for method, want := range map[string][]byte{http.MethodGet: content[:size], http.MethodHead: nil} {
			request, err := http.NewRequest(method, server.URL+"?"+strconv.Itoa(size), nil)
			require.NoError(t, err)
			reply, err := server.Client().Do(request)
			require.NoError(t, err)
			body, err := io.ReadAll(reply.Body)
			require.NoError(t, err)
			require.NoError(t, reply.Body.Close())
			require.True(t, bytes.Equal(want, body), "%s of %d bytes", method, size)
			peers[reply.Header.Get("Peer")] = true
		}
	}
	require.Len(t, peers, 1)
}

func TestTheStartOfAReplyWaitsForItsRest(t *testing.T) {
	near, far := net.Pipe()
	require.NoError(t, far.Close())
	c := &conn{Conn: near, pending: new([]byte)}
	_, err := c.Write(make([]byte, serverBuffer))
	require.NoError(t, err, "nothing has reached the closed connection yet")
	_, err = c.Write([]byte("rest"))
	require.ErrorIs(t, err, io.ErrClosedPipe)
}
