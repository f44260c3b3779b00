package app

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"os"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/google/uuid"
	"github.com/spf13/pflag"

	"pressmark/app/internal/server"
	"pressmark/internal/http/idempotency"
	"pressmark/internal/platform/wait"
)

const maxErrorBytes = 4096

// client talks to a running server.
type client struct {
	server, key string
	retryFor    time.Duration
	retrying    func(cause error) // may be nil
	reached     bool
}

func defaultServer() string { return "http://" + server.Defaults().Listen }

func (c *client) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&c.server, "server", defaultServer(), "address of the server")
	flags.StringVar(&c.key, "key", "", "API key (default, for the default server only: admin.key in the default data folder)")
	flags.DurationVar(&c.retryFor, "retry-for", 2*time.Minute, "how long to repeat a request while the server restarts or is busy")
}

// prepare never sends this machine's admin.key to any but the default server.
func (c *client) prepare() error {
	c.server, c.key = strings.TrimRight(c.server, "/"), strings.TrimSpace(c.key)
	if !strings.Contains(c.server, "://") {
		c.server = "http://" + c.server
	}
	if c.key == "" && c.server == defaultServer() {
		c.key, _ = readKey(server.Defaults().Storage)
	}
	if c.key == "" {
		return errors.New("give an API key with --key or PRESSMARK_KEY; the first one is in admin.key in the server's data folder")
	}
	return nil
}

func readKey(storage server.Storage) (string, error) {
	key, err := os.ReadFile(storage.AdminKeyFile())
	return strings.TrimSpace(string(key)), err
}

// statusError is a reply with an error status, or a redirect.
type statusError struct {
	status  int
	message string
}

func (r statusError) Error() string {
	return fmt.Sprintf("%s (%d %s)", r.message, r.status, http.StatusText(r.status))
}

// statusOf is 0 for an error that is no reply.
func statusOf(err error) int {
	reply, _ := errors.AsType[statusError](err)
	return reply.status
}

// call sends body, if any, as JSON, and decodes the reply into reply, if any.
func (c *client) call(ctx context.Context, method, path string, body, reply any) error {
	var payload []byte
	if body != nil {
		var err error
		if payload, err = json.Marshal(body); err != nil {
			return err
		}
	}
	return c.send(ctx, method, path, "application/json", payload, reply)
}

// httpClient follows no redirect, which could take the key to another host.
var httpClient = http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

func (c *client) send(ctx context.Context, method, path, contentType string, body []byte, reply any) error {
	out := outgoing{method: method, path: path, contentType: contentType, key: uuid.NewString()}
	return c.withRetries(ctx, func() error { return c.attempt(ctx, out, bytes.NewReader(body), reply) })
}

// outgoing is what all attempts at a request have in common.
type outgoing struct {
	method, path, contentType string
	key                       string // the Idempotency-Key
}

func (c *client) attempt(ctx context.Context, out outgoing, body io.Reader, reply any) error {
	if err := c.prepare(); err != nil {
		return err
	}
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { c.reached = true }})
	request, err := http.NewRequestWithContext(ctx, out.method, c.server+out.path, body)
	if err != nil {
		return fmt.Errorf("--server: %w", err)
	}
	request.Header.Set("Content-Type", out.contentType)
	request.Header.Set("X-Api-Key", c.key)
	if out.method != http.MethodGet {
		request.Header.Set(idempotency.Header, out.key)
	}
	response, err := httpClient.Do(request)
	if err != nil {
		return c.connectionError(err)
	}
	defer response.Body.Close()
	if err = decode(response, reply); isTransient(response) && !waitsForModerator(err) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, syscall.ECONNRESET) {
		return transientError{err}
	}
	return err
}

// connectionError is transient only once the server has been reached; before that, its address is likely wrong.
func (c *client) connectionError(err error) error {
	if local, ours := errors.AsType[localError](err); ours {
		return local.error
	}
	if failed, ok := errors.AsType[*url.Error](err); ok {
		err = failed.Err
	}
	if err = fmt.Errorf("no answer from %s: %w", c.server, err); c.reached {
		return transientError{err}
	}
	return err
}

func decode(response *http.Response, reply any) error {
	switch {
	case response.StatusCode >= http.StatusBadRequest:
		message, _ := io.ReadAll(io.LimitReader(response.Body, maxErrorBytes))
		return statusError{response.StatusCode, printable(strings.TrimSpace(string(message)))}
	case response.StatusCode >= http.StatusMultipleChoices:
		return statusError{response.StatusCode, "the server redirects to " + printable(response.Header.Get("Location"))}
	case reply == nil:
		return nil
	}
	if err := json.NewDecoder(response.Body).Decode(reply); err != nil {
		return fmt.Errorf("the reply from %s is not Pressmark's: %w", response.Request.URL, err)
	}
	return nil
}

const (
	firstBackoff = 200 * time.Millisecond
	maxBackoff   = 5 * time.Second
)

var transientStatuses = []int{http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout}

// transientError is a failure after which the same request may succeed.
type transientError struct{ error }

func (e transientError) Unwrap() error { return e.error }

// isTransient includes the 409 that tells a retry to wait for its first attempt.
func isTransient(response *http.Response) bool {
	return slices.Contains(transientStatuses, response.StatusCode) ||
		response.StatusCode == http.StatusConflict && response.Header.Get("Retry-After") != ""
}

// waitsForModerator finds the 429 that only a person can end, so that an upload is not sent again and again.
func waitsForModerator(err error) bool {
	return err != nil && strings.Contains(err.Error(), "(--max-pending")
}

// withRetries retries a transient failure for as long as --retry-for allows, counted from its first failure.
func (c *client) withRetries(ctx context.Context, attempt func() error) error {
	err := attempt()
	deadline := time.Now().Add(c.retryFor)
	for pause := firstBackoff; c.retryFor > 0; pause = min(2*pause, maxBackoff) {
		if _, transient := errors.AsType[transientError](err); !transient || ctx.Err() != nil {
			break
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("%w; gave up after %s (--retry-for)", err, c.retryFor)
		}
		if c.retrying != nil {
			c.retrying(err)
		}
		if !wait.Sleep(ctx, min(pause, time.Until(deadline)), nil) {
			return ctx.Err()
		}
		err = attempt()
	}
	return err
}
