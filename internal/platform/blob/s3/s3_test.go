package s3

import (
	"bytes"
	"cmp"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/s3test"
)

// proxy forwards to a bucket. It notes the range of each GET, and can answer in the bucket's place.
type proxy struct {
	lastRange atomic.Value
	instead   atomic.Pointer[http.HandlerFunc]
	bucket    http.Handler
}

func (g *proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method == http.MethodGet {
		g.lastRange.Store(r.Header.Get("Range"))
	}
	(*cmp.Or(g.instead.Load(), new(http.HandlerFunc(g.bucket.ServeHTTP))))(w, r)
}

func (g *proxy) answer(h http.HandlerFunc) { g.instead.Store(&h) }

func configOf(b s3test.Bucket) Config {
	return Config{URL: b.URL(), AccessKey: b.AccessKey, SecretKey: b.SecretKey}
}

func openProxied(t *testing.T) (*Store, *proxy, Config) {
	b := s3test.New(t)
	g := &proxy{bucket: httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: b.Host})}
	server := httptest.NewServer(g)
	t.Cleanup(server.Close)
	b.Host = server.Listener.Addr().String()
	s, err := New(t.Context(), configOf(b))
	require.NoError(t, err)
	return s, g, configOf(b)
}

func TestLifeOfABlob(t *testing.T) {
	s, front, _ := openProxied(t)
	ctx := t.Context()
	for _, size := range []int{0, 5, 17 << 20} { // the last is uploaded in parts
		data := bytes.Repeat([]byte("abc"), size)[:size]
		hash := blob.Sum(data)
		_, err := s.Open(ctx, hash)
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
	require.Equal(t, "bytes=7-", front.lastRange.Load())
}

func TestWhatIsMissingIsNamed(t *testing.T) {
	b := s3test.New(t)
	other := b
	other.Name += "x"
	for want, cfg := range map[string]Config{
		"needs its endpoint": {URL: "s3://press", AccessKey: "key", SecretKey: "secret"},
		"access key":         {URL: b.URL()},
		"does not exist":     configOf(other),
	} {
		_, err := New(t.Context(), cfg)
		require.ErrorContains(t, err, want)
	}
}

func TestABrokenDownloadGoesOnWhereItStopped(t *testing.T) {
	s, front, _ := openProxied(t)
	hash, err := blob.PutBytes(t.Context(), s, []byte("0123456789"))
	require.NoError(t, err)
	file, err := s.Open(t.Context(), hash)
	require.NoError(t, err)
	defer file.Close()
	front.answer(func(w http.ResponseWriter, r *http.Request) {
		front.instead.Store(nil)
		whole := httptest.NewRecorder()
		front.bucket.ServeHTTP(whole, r)
		for name, values := range whole.Header() {
			w.Header()[name] = values
		}
		w.WriteHeader(whole.Code)
		_, _ = w.Write(whole.Body.Bytes()[:4])
	})
	read, err := io.ReadAll(file)
	require.NoError(t, err)
	require.Equal(t, "0123456789", string(read))
	require.Equal(t, "bytes=4-", front.lastRange.Load())
}

func TestABucketThatFailsIsAnOutage(t *testing.T) {
	t.Parallel()
	s, front, cfg := openProxied(t)
	hash, err := blob.PutBytes(t.Context(), s, []byte("kept"))
	require.NoError(t, err)

	front.answer(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusInsufficientStorage) })
	_, err = blob.PutBytes(t.Context(), s, []byte("more"))
	require.Equal(t, fault.Full, fault.KindOf(err), err)

	shortTimeout := *s
	cfg.IdleTimeout = 50 * time.Millisecond
	shortTimeout.client, err = connect(url.Values{"endpoint": {s.client.EndpointURL().String()}}, cfg)
	require.NoError(t, err)
	front.answer(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	_, err = shortTimeout.Open(t.Context(), hash)
	require.Equal(t, fault.Unavailable, fault.KindOf(err), err)
	require.NotErrorIs(t, err, blob.ErrNotFound)

	front.instead.Store(nil)
	read, err := blob.Bytes(t.Context(), s, hash)
	require.NoError(t, err)
	require.Equal(t, "kept", string(read))
}

func TestAnAlteredLinkIsRefused(t *testing.T) {
	b := s3test.New(t)
	if !b.Real {
		t.Skip("skipped: gofakes3 checks no signature; set PRESSMARK_TEST_S3")
	}
	s, err := New(t.Context(), configOf(b))
	require.NoError(t, err)
	lent, err := blob.PutBytes(t.Context(), s, []byte("lent"))
	require.NoError(t, err)
	other, err := blob.PutBytes(t.Context(), s, []byte("not lent"))
	require.NoError(t, err)
	link, err := s.Presign(t.Context(), lent, time.Hour, "audio/mpeg", `attachment; filename="a & b.mp3"`)
	require.NoError(t, err)
	get := func(link string) (int, http.Header) {
		response, err := http.Get(link)
		require.NoError(t, err)
		defer response.Body.Close()
		return response.StatusCode, response.Header
	}
	status, header := get(link)
	require.Equal(t, http.StatusOK, status)
	require.Equal(t, "audio/mpeg", header.Get("Content-Type"))
	require.Equal(t, `attachment; filename="a & b.mp3"`, header.Get("Content-Disposition"))
	for _, altered := range []string{
		strings.Replace(link, string(lent), string(other), 1), strings.Replace(link, "Expires=3600", "Expires=9600", 1),
		strings.Replace(link, "audio%2Fmpeg", "text%2Fhtml", 1), strings.Replace(link, "Signature=", "Signature=0", 1), strings.Split(link, "?")[0],
	} {
		status, _ := get(altered)
		require.Equal(t, http.StatusForbidden, status, altered)
	}
}

func TestAPurgeLeavesNoVersion(t *testing.T) {
	s, g, _ := openProxied(t)
	require.NoError(t, s.client.EnableVersioning(t.Context(), s.bucket))
	hash, err := blob.PutBytes(t.Context(), s, []byte("secret"))
	require.NoError(t, err)
	require.NoError(t, s.write(t.Context(), s.key(hash), strings.NewReader("secret"), 6))

	g.answer(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Has("versions") {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		g.bucket.ServeHTTP(w, r)
	})
	require.ErrorContains(t, s.Purge(t.Context(), hash), "the bucket keeps versions")

	g.answer(g.bucket.ServeHTTP)
	require.NoError(t, s.Purge(t.Context(), hash))
	var left int64
	for object := range s.client.ListObjectsIter(t.Context(), s.bucket, minio.ListObjectsOptions{Recursive: true, WithVersions: true}) {
		require.NoError(t, object.Err)
		left += object.Size
	}
	require.Zero(t, left)
	_, err = s.Open(t.Context(), hash)
	require.ErrorIs(t, err, blob.ErrPurged)
}

func TestRequestsAreSignedForTheBucketsRegion(t *testing.T) {
	_, g, cfg := openProxied(t)
	g.answer(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Has("location") {
			_, _ = io.WriteString(w, `<LocationConstraint>eu-north-1</LocationConstraint>`)
		} else if !strings.Contains(r.Header.Get("Authorization"), "/eu-north-1/s3/") {
			w.WriteHeader(http.StatusBadRequest)
		}
	})
	_, err := New(t.Context(), cfg)
	require.NoError(t, err)
}
