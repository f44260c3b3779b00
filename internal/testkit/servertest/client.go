package servertest

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// requestTimeout only keeps a broken server from hanging a test.
const requestTimeout = 3 * time.Minute

// Object is a JSON object to send.
type Object = map[string]any

// Client sends requests with the same headers, and follows no redirect.
type Client struct {
	URL    string
	Header http.Header
	t      testing.TB
}

// With returns a client that also sends a header.
func (c Client) With(name, value string) Client {
	if c.Header = c.Header.Clone(); c.Header == nil {
		c.Header = http.Header{}
	}
	c.Header.Set(name, value)
	return c
}

// In returns a client that reports to a subtest.
func (c Client) In(t testing.TB) Client {
	c.t = t
	return c
}

// At returns a client with the same headers for another server.
func (c Client) At(s *Server) Client {
	c.URL = s.URL
	return c
}

// Secret is the client's API key.
func (c Client) Secret() string { return c.Header.Get("X-Api-Key") }

// Browser returns a client that asks for pages as a browser does.
func (c Client) Browser() Client {
	return c.With("Accept", "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8")
}

var web = http.Client{
	Timeout:       requestTimeout,
	Transport:     &http.Transport{DialContext: dialLoopback, MaxIdleConnsPerHost: 32},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// Open sends a request and leaves the reply's body to the caller. body is nil,
// a string, bytes, a reader, or a value to send as JSON.
func (c Client) Open(method, path string, body any) *http.Response {
	c.t.Helper()
	if strings.HasPrefix(path, "/") {
		path = c.URL + path
	}
	request, err := http.NewRequest(method, path, c.reader(body))
	require.NoError(c.t, err)
	if c.Header != nil {
		request.Header, request.Host = c.Header.Clone(), c.Header.Get("Host")
	}
	response, err := web.Do(request)
	require.NoError(c.t, err)
	return response
}

func (c Client) reader(body any) io.Reader {
	switch body := body.(type) {
	case nil:
		return nil
	case string:
		return strings.NewReader(body)
	case []byte:
		return bytes.NewReader(body)
	case io.Reader:
		return body
	}
	encoded, err := json.Marshal(body)
	require.NoError(c.t, err)
	return bytes.NewReader(encoded)
}

// Do is Open, and reads the whole reply.
func (c Client) Do(method, path string, body any) Reply {
	c.t.Helper()
	response := c.Open(method, path, body)
	defer response.Body.Close()
	read, err := io.ReadAll(response.Body)
	require.NoError(c.t, err)
	return Reply{Status: response.StatusCode, Header: response.Header, Body: string(read), request: method + " " + path, t: c.t}
}

// Get sends a GET.
func (c Client) Get(path string) Reply { c.t.Helper(); return c.Do(http.MethodGet, path, nil) }

// Post sends a POST.
func (c Client) Post(path string, body any) Reply {
	c.t.Helper()
	return c.Do(http.MethodPost, path, body)
}

// Put sends a PUT.
func (c Client) Put(path string, body any) Reply {
	c.t.Helper()
	return c.Do(http.MethodPut, path, body)
}

// Delete sends a DELETE.
func (c Client) Delete(path string, body any) Reply {
	c.t.Helper()
	return c.Do(http.MethodDelete, path, body)
}

// Follow is Get, through any redirects.
func (c Client) Follow(path string) Reply {
	c.t.Helper()
	reply := c.Get(path)
	for hops := 0; reply.Header.Get("Location") != ""; hops++ {
		require.Less(c.t, hops, 5, "redirect loop at %s", path)
		reply = c.Get(reply.Header.Get("Location"))
	}
	return reply
}

// Until repeats Follow until the reply is as wanted.
func (c Client) Until(path string, wanted func(Reply) bool) Reply {
	c.t.Helper()
	for deadline := time.Now().Add(requestTimeout); ; time.Sleep(20 * time.Millisecond) {
		reply := c.Follow(path)
		if wanted(reply) {
			return reply
		}
		require.True(c.t, time.Now().Before(deadline), "%s still gives %d %.2000s", path, reply.Status, reply.Body)
	}
}

// dialLoopback refuses any other host before its name is looked up. A server
// with --public-url redirects to a name that is not its own.
func dialLoopback(ctx context.Context, network, address string) (net.Conn, error) {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	if host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return nil, fmt.Errorf("tests stay on loopback, and %s is not", host)
	}
	return new(net.Dialer).DialContext(ctx, network, address)
}
