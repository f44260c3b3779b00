package idempotency

import (
	"crypto/sha256"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func digestOf(boundary, content string, piece int) []byte {
	r := httptest.NewRequest(http.MethodPost, "/publications", nil)
	r.Header.Set("Content-Type", "multipart/form-data; boundary="+boundary)
	d := newDigester(sha256.New(), r)
	for some := range slices.Chunk([]byte(strings.ReplaceAll("--B\r\n\r\n"+content+"\r\n--B--\r\n", "B", boundary)), piece) {
		d.add(some)
	}
	return d.finish()
}

func TestAFormIsTheSameWhateverItsBoundaryAndPieces(t *testing.T) {
	const content = "-- --a --ab ---"
	want := digestOf("x", content, 1000)
	for piece := 1; piece < 50; piece++ {
		require.Equal(t, want, digestOf("abc", content, piece), "pieces of %d", piece)
		require.NotEqual(t, want, digestOf("abc", content+"-", piece), "pieces of %d", piece)
	}
}
