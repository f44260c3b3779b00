package spool

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestABufferGivesBackWhatItTook(t *testing.T) {
	for _, size := range []int{0, inMemory, inMemory + 1, 3*inMemory + 5} {
		var want bytes.Buffer
		b := Buffer{Dir: t.TempDir()}
		_, err := io.CopyN(io.MultiWriter(&b, &want), rand.NewChaCha8([32]byte{}), int64(size))
		require.NoError(t, err)
		got, err := io.ReadAll(b.Reader())
		require.NoError(t, err)
		require.True(t, bytes.Equal(want.Bytes(), got), size)
		require.EqualValues(t, size, b.Size())
		require.NoError(t, b.Close())
	}
}
