// Package limits_test holds the built binary to its limits, under a cap on memory and processor time.
package limits_test

import (
	"bufio"
	"crypto/sha1"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type reply = servertest.Reply

// The kernel ends a server that takes more. Each oversized input is larger, or would take longer.
const (
	memoryCapKiB  = 768 << 10
	processorTime = 60
)

func startCapped(t *testing.T, flags ...string) *servertest.Server {
	t.Parallel()
	cmd := servertest.Command(t, append([]string{"serve", "--database", pgtest.URL(t)}, flags...)...)
	cmd.Env = append(cmd.Env, "GOMAXPROCS=2") // threads' stacks count
	if !servertest.Racing() {
		capped := fmt.Sprintf(`ulimit -d %d && ulimit -t %d && exec "$@"`, memoryCapKiB, processorTime)
		cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", capped, "sh"}, cmd.Args...)
	}
	return servertest.Launch(t, t.TempDir(), cmd)
}

func novel(body string) epubtest.Ordinary {
	return epubtest.Ordinary{Identifier: "urn:example:tides", Title: "Tides", Spine: []epubtest.Item{{Title: "One", Body: body}}}
}

// dial sends the start of a request, with the administrator's key.
func dial(t *testing.T, s *servertest.Server, request string, rest ...string) net.Conn {
	conn, err := net.Dial("tcp", strings.TrimPrefix(s.URL, "http://"))
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(2*time.Minute)))
	_, err = fmt.Fprintf(conn, "%s HTTP/1.1\r\nHost: press\r\nX-Api-Key: %s\r\n%s", request, s.Admin.Secret(), strings.Join(rest, "\r\n"))
	require.NoError(t, err)
	return conn
}

// announce sends the headers of a body, and none of the body.
func announce(t *testing.T, s *servertest.Server, request, contentType string, size int64) net.Conn {
	return dial(t, s, request, "Content-Type: "+contentType, fmt.Sprint("Content-Length: ", size), "", "")
}

func answerOn(t *testing.T, conn net.Conn) string {
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	require.NoError(t, err)
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return fmt.Sprint(response.StatusCode, " ", string(body))
}

func sha1Of(data []byte) string { return fmt.Sprintf("%x", sha1.Sum(data)) }
