package httpkit

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"pressmark/internal/fault"
)

// Body reads a whole request body of at most limit bytes.
func Body(w http.ResponseWriter, r *http.Request, limit int64) ([]byte, error) {
	var body bytes.Buffer
	var err error
	if r.ContentLength <= limit {
		body.Grow(int(r.ContentLength) + bytes.MinRead) // growing by steps would take twice the memory
		_, err = body.ReadFrom(http.MaxBytesReader(w, r.Body, limit))
	}
	if _, over := errors.AsType[*http.MaxBytesError](err); over || r.ContentLength > limit {
		return nil, fault.New(fault.TooLarge, "The body is larger than the limit of %d bytes (--max-body).", limit)
	}
	if err != nil {
		return nil, fault.New(fault.Invalid, "The body could not be read: %w", err)
	}
	return body.Bytes(), nil
}

// Decode reads a JSON body, in UTF-8 or with a byte-order mark.
func Decode[T any](w http.ResponseWriter, r *http.Request, limit int64) (value T, err error) {
	body, err := Body(w, r, limit)
	if err != nil {
		return value, err
	}
	if len(body) > 0 && body[0] >= utf8.RuneSelf { // a byte-order mark
		body, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), body)
	}
	if err == nil {
		err = json.Unmarshal(body, &value)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return value, fault.New(fault.Invalid, "The JSON body has the wrong shape at byte %d: %q cannot be %s.", wrong.Offset, "."+wrong.Field, wrong.Value)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return value, fault.New(fault.Invalid, "The body is not valid JSON at byte %d: %w.", syntax.Offset, err)
	}
	if err != nil {
		return value, fault.New(fault.Invalid, "The JSON body holds an invalid value: %w.", err)
	}
	if nul := []byte(`\u0000`); bytes.Contains(body, nul) && bytes.Contains(bytes.ReplaceAll(body, []byte(`\\`), nil), nul) {
		return value, fault.New(fault.Invalid, "The JSON body holds a NUL character.")
	}
	return value, nil
}

// TypedBody reads a body of one of the media types, plain or gzipped, and
// gives the charset that its sender named. The limit holds for both forms.
func TypedBody(w http.ResponseWriter, r *http.Request, limit int64, mediaTypes ...string) (body []byte, charset string, err error) {
	mediaType, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if !slices.Contains(mediaTypes, mediaType) {
		return nil, "", fault.New(fault.Unsupported, "The Content-Type must be %s, not %q.", mediaTypes[0], r.Header.Get("Content-Type"))
	}
	if body, err = Body(w, r, limit); err != nil {
		return nil, "", err
	}
	switch coding := strings.ToLower(r.Header.Get("Content-Encoding")); coding {
	case "", "identity":
	case "gzip", "x-gzip":
		body, err = gunzip(body, limit)
	default:
		err = fault.New(fault.Unsupported, "The Content-Encoding may be gzip, not %q.", coding)
	}
	return body, parameters["charset"], err
}

func gunzip(packed []byte, limit int64) (body []byte, err error) {
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		body, err = io.ReadAll(io.LimitReader(reader, limit+1))
	}
	switch {
	case err != nil:
		return nil, fault.New(fault.Unsupported, "The body is not the gzip that its Content-Encoding names: %w.", err)
	case int64(len(body)) > limit:
		return nil, fault.New(fault.TooLarge, "Unpacked, the body is larger than the limit of %d bytes (--max-body).", limit)
	}
	return body, nil
}

// Upload runs read, which streams r.Body to disk, and refuses a body of more than
// limit bytes. An error that is neither a fault nor the disk's is the sender's.
func Upload(w http.ResponseWriter, r *http.Request, limit int64, read func() error) (err error) {
	if r.ContentLength <= limit {
		r.Body = http.MaxBytesReader(w, r.Body, limit)
		err = read()
	}
	if _, over := errors.AsType[*http.MaxBytesError](err); over || r.ContentLength > limit {
		return fault.New(fault.TooLarge, "The upload is larger than the limit of %d bytes (--max-upload).", limit)
	}
	if _, disk := errors.AsType[*fs.PathError](err); disk {
		return fmt.Errorf("store the upload: %w", err)
	}
	if err != nil && fault.KindOf(err) == fault.Internal {
		return fault.New(fault.Invalid, "The upload is cut off or malformed: %w", err)
	}
	return err
}
