package s3

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/stretchr/testify/require"

	"pressmark/internal/blob"
)

// serve starts an S3 server with the bucket "press", and notes the range of each GET.
func serve(t *testing.T) (endpoint string, lastRange *atomic.Value) {
	backend, lastRange := s3mem.New(), new(atomic.Value)
	require.NoError(t, backend.CreateBucket("press"))
	handler := gofakes3.New(backend).Server()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			lastRange.Store(r.Header.Get("Range"))
		}
		handler.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL, lastRange
}

func TestLifeOfABlob(t *testing.T) {
	endpoint, lastRange := serve(t)
	ctx := t.Context()
	s, err := New(ctx, Config{URL: "s3://press/a/b?endpoint=" + endpoint, AccessKey: "key", SecretKey: "secret"})
	require.NoError(t, err)
	for _, size := range []int{0, 5, 17 << 20} { // the last is uploaded in parts
		data := bytes.Repeat([]byte("abc"), size)[:size]
		hash := blob.Sum(data)
		_, err = s.Open(ctx, hash)
		require.ErrorIs(t, err, blob.ErrNotFound)
		for range 2 {
			info, err := s.Put(ctx, bytes.NewReader(data))
			require.NoError(t, err)
			require.Equal(t, blob.Info{Hash: hash, Size: int64(size)}, info)
			read, err := blob.Bytes(ctx, s, hash)
			require.NoError(t, err)
			require.Equal(t, hash, blob.Sum(read))
			require.NoError(t, s.Purge(ctx, hash))
			require.NoError(t, s.Purge(ctx, hash))
			_, err = s.Open(ctx, hash)
			require.ErrorIs(t, err, blob.ErrPurged)
		}
	}

	data := []byte("0123456789")
	hash, err := blob.PutBytes(ctx, s, data)
	require.NoError(t, err)
	file, err := s.Open(ctx, hash)
	require.NoError(t, err)
	defer file.Close()
	require.NoError(t, iotest.TestReader(file, data))
	_, err = file.Seek(-3, io.SeekEnd)
	require.NoError(t, err)
	end, err := io.ReadAll(file)
	require.NoError(t, err)
	require.Equal(t, "789", string(end))
	require.Equal(t, "bytes=7-", lastRange.Load())
}

func TestWhatIsMissingIsNamed(t *testing.T) {
	endpoint, _ := serve(t)
	for want, cfg := range map[string]Config{
		"needs its endpoint": {URL: "s3://press", AccessKey: "key", SecretKey: "secret"},
		"access key":         {URL: "s3://press?endpoint=" + endpoint},
		"does not exist":     {URL: "s3://other?endpoint=" + endpoint, AccessKey: "key", SecretKey: "secret"},
	} {
		_, err := New(t.Context(), cfg)
		require.ErrorContains(t, err, want)
	}
}
