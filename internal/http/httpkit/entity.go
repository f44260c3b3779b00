package httpkit

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"

	"pressmark/internal/http/traffic"
)

// minCompressed is the size below which gzip saves less than it costs.
const minCompressed = 1024

// gzipTag ends the ETag of a compressed body.
const gzipTag = "-gzip"

// Entity is a rendered body. It can be cached and sent many times, and is
// compressed only once.
type Entity struct {
	contentType []string
	vary        []string
	digest      string
	plain       encoding
	gzipped     func() encoding
}

// encoding holds header values as slices, so that sending allocates none.
type encoding struct {
	body         []byte
	etag, length []string
}

// NewEntity takes ownership of body.
func NewEntity(contentType string, body []byte) *Entity {
	sum := sha256.Sum256(body)
	e := &Entity{contentType: []string{contentType}, vary: vary, digest: hex.EncodeToString(sum[:16])}
	e.plain = newEncoding(body, e.digest)
	e.gzipped = sync.OnceValue(func() encoding { return newEncoding(compress(body), e.digest+gzipTag) })
	return e
}

func newEncoding(body []byte, tag string) encoding {
	return encoding{body: body, etag: []string{`"` + tag + `"`}, length: []string{strconv.Itoa(len(body))}}
}

var compressors = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}

func compress(body []byte) []byte {
	var out bytes.Buffer
	zw, _ := compressors.Get().(*gzip.Writer)
	defer compressors.Put(zw)
	zw.Reset(&out)
	_, _ = zw.Write(body) // a Buffer cannot fail
	_ = zw.Close()
	return bytes.Clone(out.Bytes())
}

// Size is about what the entity holds in memory, compressed copy included.
func (e *Entity) Size() int64 { return int64(cap(e.plain.body) + len(e.plain.body)/2) }

var (
	vary     = []string{"Accept, Accept-Encoding"}
	gzipName = []string{"gzip"}
)

// VaryBy tells caches of a further request header that decides the body. Call it before the entity is shared.
func (e *Entity) VaryBy(header string) { e.vary = []string{e.vary[0] + ", " + header} }

// Send answers with the entity, or with 304 if the client has it.
func (e *Entity) Send(w http.ResponseWriter, r *http.Request) {
	h, chosen := w.Header(), e.plain
	compressed := len(chosen.body) >= minCompressed && acceptsGzip(r)
	if compressed {
		chosen = e.gzipped()
	}
	h["Vary"], h["Etag"] = e.vary, chosen.etag
	if Unchanged(r, e.digest) {
		w.WriteHeader(http.StatusNotModified)
		return
	}
	if compressed {
		h["Content-Encoding"] = gzipName
	}
	h["Content-Type"], h["Content-Length"] = e.contentType, chosen.length
	traffic.SendWhole(w, r, chosen.body)
}

// Tags lists the entity tags of a header such as If-Match, without quotes or W/.
func Tags(r *http.Request, header string) (tags []string) {
	for _, line := range r.Header.Values(header) {
		for tag := range strings.SplitSeq(line, ",") {
			if tag = strings.Trim(strings.TrimPrefix(strings.TrimSpace(tag), "W/"), `"`); tag != "" {
				tags = append(tags, tag)
			}
		}
	}
	return tags
}

// Unchanged reports whether the client has the body with this tag, in either encoding.
func Unchanged(r *http.Request, tag string) bool {
	return slices.ContainsFunc(Tags(r, "If-None-Match"), func(known string) bool { return known == "*" || strings.TrimSuffix(known, gzipTag) == tag })
}
