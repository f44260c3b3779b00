package idempotency

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/eventlog"
)

var (
	errReused      = fault.New(fault.Unprocessable, "This %s was used for another request, or with another credential. Choose a new key for each write.", Header)
	errInterrupted = fault.New(fault.Conflict, "The first request with this %s was cut off, and may have taken effect. "+
		"Look whether it did, and send it with a new key if not.", Header)
	errUnread = fault.New(fault.TooLarge, "The body is larger than any route takes (--max-upload).")
)

// Attempt is one try at a request that has a key.
type Attempt struct {
	store *Store
	secrets
	ctx                 context.Context // the request's
	nonce               string          // distinguishes it from the other attempts, whatever their request ids
	login, notResumable bool
	form                bool // its key is a FormField
	life                time.Duration
	first               record // what an earlier attempt left

	mu       sync.Mutex
	body     io.ReadCloser
	digester *digester
	digest   []byte  // once the body has ended
	bound    *record // once the key is known to stand for this request
	resumed  bool    // an earlier attempt bound it
	failure  error   // why it cannot be bound

	earlier logScan
}

type attemptKey struct{}

// From returns the attempt that ctx belongs to, or nil.
func From(ctx context.Context) *Attempt {
	a, _ := ctx.Value(attemptKey{}).(*Attempt)
	return a
}

// Without returns a context with no attempt, for work that is idempotent by itself.
func Without(ctx context.Context) context.Context {
	return context.WithValue(ctx, attemptKey{}, (*Attempt)(nil))
}

func (s *Store) newAttempt(r *http.Request, options httpkit.Option) (a *Attempt, err error) {
	a = &Attempt{store: s, body: r.Body, login: options.Has(httpkit.ChangesLogin), notResumable: options.Has(httpkit.NotResumable)}
	if a.secrets, err = deriveSecrets(r, a.login || FormKey(r) != ""); err != nil {
		return nil, err
	}
	if a.form, a.life = FormKey(r) != "", s.Life; a.form && !httpkit.IdentityOf(r.Context()).Known() {
		a.life = min(s.Life, anonymousFormLife)
	}
	a.nonce = rand.Text()[:10]
	// A client that disconnects will retry for the result, so the work is not cancelled.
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
	r.Header.Del("Accept-Encoding") // a retry may accept other encodings
	recorder := &recorder{ResponseWriter: w, attempt: a, before: w.Header().Clone()}
	answer(recorder, r)
	return recorder.finish()
}

// boundBody binds the key at EOF, which is before the route can act on the body.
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

// finishDigest hashes the rest of the body, if that is at most limit bytes.
func (a *Attempt) finishDigest(limit int64) error {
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
	if err := a.finishDigest(limit); err != nil {
		return nil, err
	}
	if a.form {
		if a.failure = a.findForm(); a.failure != nil {
			return nil, a.failure
		}
	}
	mark := uuid.New()
	switch stored, err := a.insert(mark); {
	case err != nil:
		a.failure = err
	case !hmac.Equal(stored.Digest, a.digest):
		a.failure = errReused
	case a.notResumable && stored.Mark != mark:
		a.failure = a.interrupted()
	default:
		a.bound, a.resumed = &stored, stored.Mark != mark
	}
	return a.bound, a.failure
}

func (a *Attempt) interrupted() error {
	if a.form {
		return errFormInterrupted
	}
	return errInterrupted
}

// suppressStaleRefusal suppresses a refusal that an earlier attempt's events may have caused.
func (a *Attempt) suppressStaleRefusal() {
	if !a.resumed {
		return
	}
	earlier, err := a.Earlier(a.ctx)
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.failure = err; len(earlier) > 0 {
		a.failure = a.interrupted()
	}
}

// Cause is what the events that this attempt records must have as their cause.
// Like Earlier, it may only be asked once the route has read its body.
func (a *Attempt) Cause() (string, error) {
	bound, err := a.bind(a.store.MaxBody)
	if err != nil {
		return "", err
	}
	return httpkit.RequestID(a.ctx) + " " + a.nonce + " " + bound.Mark.String(), nil
}

const scanBatch = 2000

// logScan caches the events of other attempts, as far as the log was scanned.
type logScan struct {
	scans  atomic.Int64 // how many have begun
	mu     sync.Mutex
	whole  int64 // the number of the last that reached the end
	at     eventlog.Position
	events []eventlog.Recorded
}

// Earlier lists the events that other attempts at this request have recorded.
//
// Ask after reading a stream's revision and before appending at it. An attempt
// that lost its lock and still runs is then either listed or makes the append
// conflict, whichever store holds the log.
func (a *Attempt) Earlier(ctx context.Context) ([]eventlog.Recorded, error) {
	own, err := a.Cause()
	if err != nil {
		return nil, err
	}
	t := &a.earlier
	begun := t.scans.Load()
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.whole > begun { // a scan that began after this call has finished already
		return t.events, nil
	}
	number, mark := t.scans.Add(1), a.bound.Mark.String()
	for t.at = max(t.at, a.bound.After); t.whole != number; {
		batch, err := a.store.Log.ReadAll(ctx, t.at, scanBatch)
		if err != nil {
			return nil, fmt.Errorf("look for earlier attempts: %w", err)
		}
		for _, e := range batch {
			if t.at = e.Position; e.Cause != own && strings.HasSuffix(e.Cause, mark) {
				t.events = append(t.events, e)
			}
		}
		if len(batch) < scanBatch {
			t.whole = number
		}
	}
	return t.events, nil
}
