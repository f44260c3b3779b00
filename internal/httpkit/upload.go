package httpkit

import (
	"errors"
	"net/http"

	"pressmark/internal/fault"
)

// Upload runs read, which streams r.Body, and refuses a body of more than limit bytes.
func Upload(w http.ResponseWriter, r *http.Request, limit int64, read func() error) error {
	if r.ContentLength <= limit {
		r.Body = http.MaxBytesReader(w, r.Body, limit)
		err := read()
		if _, over := errors.AsType[*http.MaxBytesError](err); !over {
			return err
		}
	}
	return fault.New(fault.TooLarge, "The upload is larger than the limit of %d bytes (--max-upload).", limit)
}
