package background

import (
	"io"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"golang.org/x/sys/unix"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func policy() uint32 {
	attr, err := unix.SchedGetAttr(0, 0)
	if err != nil {
		panic(err)
	}
	return attr.Policy
}

func TestOnlyTheWorkIsLowered(t *testing.T) {
	usual := policy()
	if attr, _ := unix.SchedGetAttr(0, 0); attr.Nice > 5 {
		t.Skip("skipped: the tests run at a low priority already")
	}
	for range 20 {
		var inside uint32
		require.ErrorIs(t, Do(func() error { inside = policy(); return io.EOF }), io.EOF)
		require.Equal(t, []uint32{unix.SCHED_BATCH, usual}, []uint32{inside, policy()})
	}
	spare.dropUnused()
	require.Equal(t, Cores, runtime.GOMAXPROCS(0))
}

func TestAPanicReachesTheCallerWithItsStack(t *testing.T) {
	defer func() { require.Regexp(t, `(?s)^broken.*background_linux_test`, recover()) }()
	_ = Do(func() error { panic("broken") })
}
