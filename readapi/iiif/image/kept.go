package image

import (
	"bytes"
	"io"
	"maps"
	"net/http"
	"strconv"

	"github.com/google/uuid"

	"pressmark/internal/http/httpkit"
	"pressmark/internal/http/traffic"
	"pressmark/internal/platform/cache"
)

// maxKeptPixels bounds the whole views that are kept: thumbnails, and the pictures in a page.
const maxKeptPixels = 4 << 20

// kept is a reply for a public image. Its address and its pyramid determine its bytes, so
// it never changes. It is sent only while the image is known to be public.
type kept struct {
	sha1, tag string
	header    http.Header
	body      []byte
}

func (k *kept) Size() int64        { return int64(cap(k.body)) }
func (*kept) Sources() []uuid.UUID { return cache.Lasting }

func keyOf(r *http.Request) cache.Key { return cache.Key{Kind: "image", Name: r.URL.Path} }

// keep sends a reply that is made once for all who ask. w has its headers already.
func (s *Server) keep(w http.ResponseWriter, r *http.Request, tag string, write func(io.Writer) error) error {
	k, err := cache.Load(r.Context(), s.Cache, keyOf(r), func() (*kept, error) {
		var body bytes.Buffer
		err := write(&body)
		k := &kept{sha1: idOf(r), tag: tag, body: bytes.Clone(body.Bytes()), header: http.Header{"Content-Length": {strconv.Itoa(body.Len())}}}
		for _, name := range []string{"Link", "Cache-Control", "Etag", "Content-Type"} {
			k.header[name] = w.Header()[name]
		}
		return k, err
	})
	if err == nil {
		k.send(w, r)
	}
	return err
}

// sendKept is the httpkit.Cache of images.
func (s *Server) sendKept(w http.ResponseWriter, r *http.Request) bool {
	k, _ := s.Cache.Get(r.Context(), keyOf(r)).(*kept)
	if k == nil {
		return false
	}
	epoch, fresh := s.Epoch()
	if known, public := s.public.Get(k.sha1); !public || !fresh || known.epoch != epoch {
		return false
	}
	k.send(w, r)
	return true
}

func (k *kept) send(w http.ResponseWriter, r *http.Request) {
	if maps.Copy(w.Header(), k.header); httpkit.Unchanged(r, k.tag) {
		w.WriteHeader(http.StatusNotModified)
		return
	}
	traffic.SendWhole(w, r, k.body)
}
