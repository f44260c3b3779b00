package publishing

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"net/http"

	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
)

// stream sends a reply that may be far larger than memory. It calls write twice:
// for the ETag, with each body's hash in place of the body, and then for the client.
func (s *Server) stream(w http.ResponseWriter, r *http.Request, write func(*moderationWriter) error) error {
	run := func(to io.Writer, copyBody func(io.Writer, blob.Hash) error) error {
		out := &moderationWriter{to: to, copyBody: copyBody}
		if err := write(out); err != nil {
			return err
		}
		return out.err
	}
	sum := sha256.New()
	err := run(sum, func(to io.Writer, body blob.Hash) error {
		_, err := io.WriteString(to, string(body))
		return err
	})
	if err != nil {
		return err
	}
	tag := hex.EncodeToString(sum.Sum(nil)[:16])
	if w.Header().Set("ETag", `"`+tag+`"`); httpkit.Unchanged(r, tag) {
		w.WriteHeader(http.StatusNotModified)
		return nil
	}
	return httpkit.Stream(w, r, "application/json", func(to io.Writer) error {
		return run(to, func(to io.Writer, body blob.Hash) error { return s.copyBody(r.Context(), to, body) })
	})
}

// copyBody writes nothing for an upload that was rejected since the reply began.
func (s *Server) copyBody(ctx context.Context, to io.Writer, hash blob.Hash) error {
	body, err := s.Blobs.Open(ctx, hash)
	if errors.Is(err, blob.ErrPurged) {
		return nil
	} else if err != nil {
		return err
	}
	defer body.Close()
	_, err = io.Copy(to, body)
	return err
}

// moderationWriter writes JSON piece by piece, and keeps the first error.
type moderationWriter struct {
	to       io.Writer
	copyBody func(io.Writer, blob.Hash) error
	err      error
}

func (w *moderationWriter) text(text string) {
	if w.err == nil {
		_, w.err = io.WriteString(w.to, text)
	}
}

func (w *moderationWriter) separate(index int) {
	if index > 0 {
		w.text(",")
	}
}

// open writes an object without its closing brace, so that a field can follow.
func (w *moderationWriter) open(object any) {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	w.err = cmp.Or(w.err, encoder.Encode(object))
	w.text(string(bytes.TrimSuffix(encoded.Bytes(), []byte("}\n"))))
}

func (w *moderationWriter) moderation(m moderation) {
	w.open(m)
	w.text(`,"models":[`)
	for i, model := range m.models {
		w.separate(i)
		w.open(model)
		w.text(`,"content":`)
		w.content(model.body)
		w.text("}")
	}
	w.text("]}")
}

// content is in PostgreSQL's form for bytes, as CNX sends it.
func (w *moderationWriter) content(body blob.Hash) {
	if body == "" {
		w.text("null")
		return
	}
	if w.text(`"\\x`); w.err == nil {
		w.err = w.copyBody(hex.NewEncoder(w.to), body)
	}
	w.text(`"`)
}
