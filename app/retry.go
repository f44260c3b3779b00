package app

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"pressmark/internal/platform/wait"
)

const (
	firstPause   = 200 * time.Millisecond
	longestPause = 5 * time.Second
)

var passingStatuses = []int{http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout}

// passingError is a failure after which the same request may succeed.
type passingError struct{ error }

func (e passingError) Unwrap() error { return e.error }

// passes also knows the 409 that asks a repeat to wait for its first attempt.
func passes(response *http.Response) bool {
	return slices.Contains(passingStatuses, response.StatusCode) ||
		response.StatusCode == http.StatusConflict && response.Header.Get("Retry-After") != ""
}

// persist repeats an attempt for as long as --retry-for allows, counted from its first failure.
func (c *client) persist(ctx context.Context, attempt func() error) error {
	err := attempt()
	deadline := time.Now().Add(c.retryFor)
	for pause := firstPause; c.retryFor > 0; pause = min(2*pause, longestPause) {
		if _, passing := errors.AsType[passingError](err); !passing || ctx.Err() != nil {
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
