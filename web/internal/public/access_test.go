package public

import (
	"errors"
	"fmt"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

func TestAPageLeavesOutOnlyWhatIsRefused(t *testing.T) {
	for _, verdict := range []access.Verdict{access.Hidden, access.Gone, access.Forbidden} {
		assert.NoError(t, httpkit.UnlessRefused(verdict.Refusal("page")))
	}
	for _, failure := range []error{
		errors.New("a bug"),
		fmt.Errorf("read a page: %w", fault.Unreachable("The blob store", errors.New("connection refused"))),
		fmt.Errorf("spool a page: %w", syscall.ENOSPC),
		fault.New(fault.Unavailable, "Try again."),
	} {
		assert.Equal(t, failure, httpkit.UnlessRefused(failure))
	}
}
