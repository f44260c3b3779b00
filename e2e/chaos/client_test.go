package chaos_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/tidwall/gjson"

	"pressmark/internal/http/idempotency"
)

// client makes one request after another, each attempt at either server.
type client struct {
	*run
	name   string
	random *rand.Rand
	marks  int

	book   *book  // of the user whom it last signed up
	record string // the ETag of its own record
}

type request struct {
	method, path string
	header       map[string]string
	body         []byte
	key          string
}

type reply struct {
	status int // 0 if the connection broke
	header http.Header
	body   string
	span
}

func (r reply) at(path string) gjson.Result { return gjson.Get(r.body, path) }

var web = http.Client{
	Timeout: testTimeout, Transport: &http.Transport{MaxIdleConnsPerHost: clients},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// fail reports a finding and ends the client.
func (c *client) fail(format string, args ...any) {
	if c.aborted.Err() == nil {
		c.t.Errorf(c.name+": "+format, args...)
	}
	c.abort()
	runtime.Goexit()
}

// mark is a word that no other write has.
func (c *client) mark() string {
	c.marks++
	return fmt.Sprintf("%sm%05d", c.name, c.marks)
}

func (c *client) attempt(q request) (got reply) {
	// Not from c.random, or the number of attempts would change the writes.
	server := []*node{c.cluster.owner, c.cluster.guest}[rand.IntN(2)]
	r, err := http.NewRequestWithContext(c.aborted, q.method, "http://"+server.proxy.Address+q.path, bytes.NewReader(q.body))
	if err != nil || c.aborted.Err() != nil {
		c.fail("%v", err)
	}
	for name, value := range q.header {
		r.Header.Set(name, value)
	}
	if r.Header.Set("X-Api-Key", c.cluster.key); q.key != "" {
		r.Header.Set(idempotency.Header, q.key)
	}
	response, err := web.Do(r)
	if err != nil {
		return reply{}
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return reply{}
	}
	return reply{status: response.StatusCode, header: response.Header, body: string(body)}
}

func (r reply) undecided() bool {
	return r.status == 0 || r.status == http.StatusServiceUnavailable || r.status == http.StatusTooManyRequests ||
		r.status == http.StatusConflict && r.header.Get("Retry-After") != ""
}

// until repeats a request until its reply is as wanted. A 500 fails the test, whatever fault was injected.
func (c *client) until(q request, wanted func(reply) bool) reply {
	began := c.ledger.now()
	for deadline := time.Now().Add(testTimeout); ; time.Sleep(100 * time.Millisecond) {
		got := c.attempt(q)
		if q.key != "" {
			c.ledger.noteAttempt(got)
		}
		if got.status == http.StatusInternalServerError || time.Now().After(deadline) {
			c.fail("%s %s is stuck at %d %.1000s", q.method, q.path, got.status, got.body)
		}
		if !got.undecided() && wanted(got) {
			got.span = span{began, c.ledger.now()}
			return got
		}
	}
}

func (c *client) expect(q request, statuses ...int) reply {
	got := c.until(q, func(reply) bool { return true })
	if !slices.Contains(statuses, got.status) {
		c.fail("%s %s gave %d, not %v: %.1000s", q.method, q.path, got.status, statuses, got.body)
	}
	return got
}

func get(path string) request { return request{method: http.MethodGet, path: path} }

// send repeats a write with one key until it is answered. One time in eight it
// then asks once more, as if that answer had been lost.
func (c *client) send(kind string, q request, statuses ...int) reply {
	q.key = uuid.NewString()
	got := c.expect(q, statuses...)
	if got.status < http.StatusBadRequest {
		c.ledger.noteWrite(kind)
	}
	if c.random.IntN(8) == 0 {
		again := c.expect(q, statuses...)
		// The reply to a new account cannot be made anew if a crash lost it; see docs/reliability.md.
		lost := q.path == "/users" && strings.Contains(again.body, "was cut off")
		if got.status < http.StatusBadRequest && !lost && withoutState(again) != withoutState(got) {
			c.fail("%s %s gave %s, and its repeat %s", q.method, q.path, withoutState(got), withoutState(again))
		}
	}
	return got
}

// withoutState leaves out a publication's state, which may differ if a crash lost the stored first reply.
func withoutState(r reply) string {
	if id := r.at("publication"); id.Exists() {
		r.body = id.String()
	}
	return fmt.Sprintf("%d %s %q", r.status, r.header.Get("ETag"), r.body)
}
