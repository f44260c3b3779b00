package httpkit

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"
)

// minCompressed is the size below which gzip saves less than it costs.
const minCompressed = 1024

// Entity is a rendered body. It can be kept and sent many times, and is
// compressed only once.
type Entity struct {
	contentType []string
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
	e := &Entity{contentType: []string{contentType}, digest: hex.EncodeToString(sum[:16])}
	e.plain = newEncoding(body, e.digest)
	e.gzipped = sync.OnceValue(func() encoding { return newEncoding(compress(body), e.digest+"-gzip") })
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

// Send answers with the entity, or with 304 if the client has it.
func (e *Entity) Send(w http.ResponseWriter, r *http.Request) {
	h, chosen := w.Header(), e.plain
	compressed := len(chosen.body) >= minCompressed && acceptsGzip(r)
	if compressed {
		chosen = e.gzipped()
	}
	h["Vary"], h["Etag"] = vary, chosen.etag
	if known := r.Header.Get("If-None-Match"); known == "*" || strings.Contains(known, e.digest) {
		w.WriteHeader(http.StatusNotModified)
		return
	}
	if compressed {
		h["Content-Encoding"] = gzipName
	}
	h["Content-Type"], h["Content-Length"] = e.contentType, chosen.length
	_, _ = w.Write(chosen.body) // a client that left needs no answer
}

func acceptsGzip(r *http.Request) bool {
	for coding := range strings.SplitSeq(r.Header.Get("Accept-Encoding"), ",") {
		name, weight, weighed := strings.Cut(strings.ReplaceAll(coding, " ", ""), ";q=")
		if name == "gzip" {
			return !weighed || strings.Trim(weight, "0.") != ""
		}
	}
	return false
}

// JSONEntity renders value. Markup in strings is left as it is, since no
// browser may sniff the type and escaping would add a third to a page.
func JSONEntity(value any) (*Entity, error) {
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return nil, fmt.Errorf("encode reply: %w", err)
	}
	return NewEntity("application/json", bytes.TrimSuffix(body.Bytes(), []byte("\n"))), nil
}

// SendJSON answers a read with value and an ETag.
func SendJSON(w http.ResponseWriter, r *http.Request, value any) error {
	entity, err := JSONEntity(value)
	if err == nil {
		entity.Send(w, r)
	}
	return err
}

// SendXML answers a read with value as an XML document.
func SendXML(w http.ResponseWriter, r *http.Request, contentType string, value any) error {
	body, err := xml.Marshal(value)
	if err != nil {
		return fmt.Errorf("encode reply: %w", err)
	}
	NewEntity(contentType+"; charset=utf-8", append([]byte(xml.Header), body...)).Send(w, r)
	return nil
}

// Reply answers a write with a status and value as JSON.
func Reply(w http.ResponseWriter, status int, value any) error {
	entity, err := JSONEntity(value)
	if err != nil {
		return err
	}
	w.Header()["Content-Type"] = entity.contentType
	w.WriteHeader(status)
	_, _ = w.Write(entity.plain.body)
	return nil
}

// SendFile streams stored bytes, with ranges, in a sandbox.
func SendFile(w http.ResponseWriter, r *http.Request, mediaType, tag string, file io.ReadSeeker) {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Security-Policy", filePolicy)
	w.Header().Set("ETag", `"`+tag+`"`)
	http.ServeContent(w, r, "", time.Time{}, file)
}

// List makes a nil slice empty, so that JSON has [] and not null.
func List[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

// OrNull makes an empty string null in JSON.
func OrNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
