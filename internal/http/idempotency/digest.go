package idempotency

import (
	"bytes"
	"fmt"
	"hash"
	"mime"
	"net/http"
)

// meaningful are the headers that change what a write does.
var meaningful = []string{"Content-Encoding", "If-Match", "X-Change-Message", "X-Outline-Attribution", "X-Status"}

// digester sums up a request as its body streams past. It leaves out the
// boundary of a form, which clients choose anew for each attempt.
type digester struct {
	sum      hash.Hash
	boundary []byte
	pending  []byte // may be the start of a boundary
}

func newDigester(sum hash.Hash, r *http.Request) *digester {
	mediaType, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	fmt.Fprintf(sum, "%s %q %q %q\n", r.Method, r.URL.RequestURI(), mediaType, parameters["charset"])
	for _, name := range meaningful {
		fmt.Fprintf(sum, "%q\n", r.Header[name])
	}
	d := &digester{sum: sum}
	if boundary := parameters["boundary"]; boundary != "" {
		d.boundary = []byte("--" + boundary)
	}
	return d
}

func (d *digester) add(data []byte) {
	if d.boundary == nil {
		d.sum.Write(data)
		return
	}
	d.pending = append(d.pending, data...)
	rest := d.pending
	for before, after, found := bytes.Cut(rest, d.boundary); found; before, after, found = bytes.Cut(rest, d.boundary) {
		d.sum.Write(before)
		d.sum.Write([]byte("--\x00boundary"))
		rest = after
	}
	sure := max(0, len(rest)-len(d.boundary)+1)
	d.sum.Write(rest[:sure])
	d.pending = append(d.pending[:0], rest[sure:]...)
}

func (d *digester) finish() []byte {
	d.sum.Write(d.pending)
	d.pending = nil
	return d.sum.Sum(nil)
}
