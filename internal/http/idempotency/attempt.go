package idempotency

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"errors"
	"io"
	"net/http"
	"sync"

	"github.com/google/uuid"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

var (
	errReused = fault.New(fault.Unprocessable, "This %s was used for another request, or with another credential. Choose a new key for each write.", Header)
	errCutOff = fault.New(fault.Conflict, "The first request with this %s was cut off, and may have taken effect. "+
		"Look whether it did, and send it with a new key if not.", Header)
	errUnread = fault.New(fault.TooLarge, "The body is larger than any route takes (--max-upload).")
)

// Attempt is one try at a request that has a key.
type Attempt struct {
	keeper *Keeper
	secrets
	ctx             context.Context // the request's
	nonce           string          // tells it from the other attempts, whatever their request ids
	login, untraced bool

	mu       sync.Mutex
	body     io.ReadCloser
	digester *digester
	digest   []byte  // once the body has ended
	bound    *record // once the key is known to stand for this request
	resumed  bool    // an earlier attempt bound it
	failure  error   // why it cannot be bound

	trail trail
}

type attemptKey struct{}

// From returns the attempt that ctx belongs to, or nil.
func From(ctx context.Context) *Attempt {
	a, _ := ctx.Value(attemptKey{}).(*Attempt)
	return a
}

// Without detaches from its attempt the work that is safe to repeat as it is.
func Without(ctx context.Context) context.Context {
	return context.WithValue(ctx, attemptKey{}, (*Attempt)(nil))
}

func (k *Keeper) newAttempt(r *http.Request, options httpkit.Option) (a *Attempt, err error) {
	a = &Attempt{keeper: k, body: r.Body, login: options.Has(httpkit.ChangesLogin), untraced: options.Has(httpkit.NotResumable)}
	if a.secrets, err = deriveSecrets(r, a.login); err != nil {
		return nil, err
	}
	a.nonce = rand.Text()[:10]
	// A caller who leaves will be back for the result, so the work goes on.
	a.ctx = context.WithValue(context.WithoutCancel(r.Context()), attemptKey{}, a)
	a.digester = newDigester(a.secrets.digest, r)
	return a, nil
}

func (a *Attempt) run(w http.ResponseWriter, r *http.Request, answer http.HandlerFunc) error {
	if r.ContentLength == 0 {
		if _, err := a.bind(0); err != nil {
			return err
		}
	}
	r = r.Clone(a.ctx)
	r.Body = boundBody{a}
	r.Header.Del("Accept-Encoding") // a repeat may accept others
	recorder := &recorder{ResponseWriter: w, attempt: a, before: w.Header().Clone()}
	answer(recorder, r)
	return recorder.finish()
}

// boundBody binds the key as it ends, and so before its route can act on it.
type boundBody struct{ *Attempt }

func (b boundBody) Read(p []byte) (int, error) {
	b.mu.Lock()
	n, err := b.body.Read(p)
	b.digester.add(p[:n])
	b.mu.Unlock()
	if errors.Is(err, io.EOF) {
		if _, err := b.bind(0); err != nil {
			return 0, err
		}
	}
	return n, err
}

func (b boundBody) Close() error { return b.body.Close() }

// sumUp reads what is left of the body, if that is at most limit bytes.
func (a *Attempt) sumUp(limit int64) error {
	for buffer := make([]byte, min(limit+1, 32<<10)); a.digest == nil; {
		n, err := a.body.Read(buffer)
		a.digester.add(buffer[:n])
		switch limit -= int64(n); {
		case errors.Is(err, io.EOF):
			a.digest = a.digester.finish()
		case err != nil:
			return fault.New(fault.Invalid, "The body could not be read: %w", err)
		case limit < 0:
			return errUnread
		}
	}
	return nil
}

// bind ties the key to this request, unless it is tied to another. It reads up
// to limit bytes of the body that the route has left.
func (a *Attempt) bind(limit int64) (*record, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.bound != nil || a.failure != nil {
		return a.bound, a.failure
	}
	if err := a.sumUp(limit); err != nil {
		return nil, err
	}
	mark := uuid.New()
	switch stored, err := a.insert(mark); {
	case err != nil:
		a.failure = err
	case !hmac.Equal(stored.Digest, a.digest):
		a.failure = errReused
	case a.untraced && stored.Mark != mark:
		a.failure = errCutOff
	default:
		a.bound, a.resumed = &stored, stored.Mark != mark
	}
	return a.bound, a.failure
}

// doubtRefusal withholds a refusal that an earlier attempt's events may have caused.
func (a *Attempt) doubtRefusal() {
	if !a.resumed {
		return
	}
	earlier, err := a.Earlier(a.ctx)
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.failure = err; len(earlier) > 0 {
		a.failure = errCutOff
	}
}

// Cause is what the events that this attempt records must have as their cause.
// Like Earlier, it may only be asked once the route has read its body.
func (a *Attempt) Cause() (string, error) {
	bound, err := a.bind(a.keeper.MaxBody)
	if err != nil {
		return "", err
	}
	return httpkit.RequestID(a.ctx) + " " + a.nonce + " " + bound.Mark.String(), nil
}
