package httpkit

import (
	"errors"
	"fmt"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/internal/fault"
)

func TestUnlessRefusedKeepsServerErrors(t *testing.T) {
	for _, kind := range []fault.Kind{fault.NotFound, fault.Gone, fault.Forbidden} {
		assert.NoError(t, UnlessRefused(fault.New(kind, "No such page.")))
	}
	for _, failure := range []error{
		errors.New("a bug"),
		fmt.Errorf("read a page: %w", fault.Unreachable("The blob store", errors.New("connection refused"))),
		fmt.Errorf("spool a page: %w", syscall.ENOSPC),
		fault.New(fault.Unavailable, "Try again."),
	} {
		assert.Equal(t, failure, UnlessRefused(failure))
	}
}
