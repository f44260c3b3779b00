package fault_test

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
)

func TestAnOutageIsNeverTheFaultOfTheInput(t *testing.T) {
	blame := func(err error) error {
		return fault.New(fault.Invalid, "the image cannot be read: %w", fmt.Errorf("row 7: %w", err))
	}
	require.Equal(t, fault.Invalid, fault.KindOf(blame(errors.New("no such marker"))))
	require.Equal(t, fault.Unavailable, fault.KindOf(blame(fault.Unreachable("The blob store", syscall.ECONNRESET))))

	full := blame(fault.Unreachable("The blob store", &fs.PathError{Op: "write", Path: "/srv/blobs/tmp/1", Err: syscall.ENOSPC}))
	require.Equal(t, fault.Full, fault.KindOf(full))
	require.Equal(t, "The server's disk is full. Try again once there is room.", fault.OutageOf(full).Notice)
}

func TestAHugeValueIsQuotedInPart(t *testing.T) {
	type name string
	message := fault.New(fault.Invalid, "%q is no name, unlike %q.", name("x"+strings.Repeat("é", 1<<20)), "ada").Error()
	require.Less(t, len(message), 20_000)
	require.True(t, strings.HasSuffix(message, `éé…" is no name, unlike "ada".`))
}
