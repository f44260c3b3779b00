package idempotency

import (
	"crypto/hmac"
	"errors"
	"maps"
	"net/http"

	"pressmark/internal/http/httpkit"
)

// maxUnreadOnRefusal is how much of an unread body is worth reading to keep a refusal.
const maxUnreadOnRefusal = 256 << 10

type reply struct {
	Status int
	Header http.Header
	Body   []byte
}

func (a *Attempt) replay(w http.ResponseWriter) error {
	if err := a.finishDigest(a.store.MaxBody); err != nil {
		return err
	}
	if !hmac.Equal(a.first.Digest, a.digest) {
		return errReused
	}
	var kept reply
	if err := a.open(a.first.Reply, &kept); err != nil {
		return err
	}
	maps.Copy(w.Header(), kept.Header)
	w.Header().Set(Replayed, "true")
	w.WriteHeader(kept.Status)
	_, _ = w.Write(kept.Body) // a client that left needs no answer
	return nil
}

// recorder copies a reply as it is sent. If the key could not be bound, it drops
// the route's reply, and finish returns that error instead.
type recorder struct {
	http.ResponseWriter
	attempt *Attempt
	before  http.Header

	reply   reply
	tooLong bool
}

func (r *recorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }

func (r *recorder) WriteHeader(status int) {
	if r.reply.Status != 0 {
		return
	}
	r.reply = reply{Status: status, Header: r.Header().Clone()}
	// The body cannot be read once the reply has begun. finish sees the outcome.
	if status < http.StatusBadRequest {
		_, _ = r.attempt.bind(r.attempt.store.MaxBody)
	} else if final(status) && !r.attempt.login {
		_, _ = r.attempt.bind(maxUnreadOnRefusal)
		r.attempt.suppressStaleRefusal()
	}
	if r.attempt.failure == nil {
		r.ResponseWriter.WriteHeader(status)
	}
}

// Write hides that the client has left, so that the whole reply is stored for its retry.
func (r *recorder) Write(data []byte) (int, error) {
	r.WriteHeader(http.StatusOK)
	if r.tooLong = r.tooLong || len(r.reply.Body)+len(data) > r.attempt.store.Reply; !r.tooLong {
		r.reply.Body = append(r.reply.Body, data...)
	}
	if r.attempt.failure == nil {
		_, _ = r.ResponseWriter.Write(data)
	}
	return len(data), nil
}

// final reports whether a status is a result, and not a request to retry.
func final(status int) bool {
	return status < http.StatusInternalServerError && status != http.StatusTooManyRequests && status != http.StatusRequestTimeout
}

func (r *recorder) finish() error {
	r.WriteHeader(http.StatusOK)
	var err error
	switch a := r.attempt; {
	case a.failure != nil:
		clear(r.Header())
		maps.Copy(r.Header(), r.before)
		if errors.Is(a.failure, errRepeated) {
			return a.replay(r.ResponseWriter)
		}
		return a.failure
	case a.bound == nil:
	case a.login && r.reply.Status >= http.StatusBadRequest: // anyone can fail to log in, any number of times
		err = a.forget()
	case a.form && final(r.reply.Status) && r.reply.Status >= http.StatusBadRequest: // its cause may be mended
		err = a.forget()
	case final(r.reply.Status) && !r.tooLong:
		err = a.saveReply(r.reply)
	}
	if err != nil {
		r.attempt.store.Logger.Warn("a reply was not kept; a repeat will make it anew", "request", httpkit.RequestID(r.attempt.ctx), "error", err)
	}
	return nil
}
