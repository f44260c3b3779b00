package idempotency

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"hash"
	"mime"
	"net/http"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

const (
	longestKey = 255
	// shortestLoginKey applies to logins, where only the key distinguishes one anonymous caller from another.
	shortestLoginKey = 22
)

// secrets are derived from a key and its caller's credential. The database has
// neither, so it gives away no reply and cannot be used to try out passwords.
type secrets struct {
	id     []byte
	digest hash.Hash
	cipher cipher.AEAD
}

func readKey(r *http.Request, shortest int) (string, error) {
	if key := FormKey(r); key != "" {
		return key, nil
	}
	key := strings.Trim(r.Header.Get(Header), `"`)
	printable := !strings.ContainsFunc(key, func(c rune) bool { return c < ' ' || c > '~' })
	if len(r.Header[Header]) > 1 || len(key) < shortest || len(key) > longestKey || !printable {
		return "", fault.New(fault.Invalid, "Send one %s of %d to %d printable ASCII characters, such as a random UUID.", Header, shortest, longestKey)
	}
	return key, nil
}

func deriveSecrets(r *http.Request, login bool) (s secrets, err error) {
	caller := httpkit.IdentityOf(r.Context())
	scope, credential, shortest := fmt.Sprintf("%d %q", caller.Key, caller.User), httpkit.Credential(r), 1
	if login {
		scope, credential, shortest = "", credential+" "+r.Header.Get("Authorization"), shortestLoginKey
	}
	key, err := readKey(r, shortest)
	if err != nil {
		return s, err
	}
	id := sha256.Sum256([]byte(scope + "\n" + key))
	derived, err := hkdf.Key(sha256.New, []byte(credential+"\n"+key), id[:], Header, 2*sha256.Size)
	if err != nil {
		return s, err
	}
	block, err := aes.NewCipher(derived[:sha256.Size])
	if err != nil {
		return s, err
	}
	s.id, s.digest = id[:], hmac.New(sha256.New, derived[sha256.Size:])
	s.cipher, err = cipher.NewGCMWithRandomNonce(block)
	return s, err
}

func (s secrets) seal(value any) ([]byte, error) {
	plain, err := json.Marshal(value)
	return s.cipher.Seal(nil, nil, plain, nil), err
}

func (s secrets) open(sealed []byte, value any) error {
	plain, err := s.cipher.Open(nil, nil, sealed, nil)
	if err != nil {
		return fmt.Errorf("open what was kept for an %s: %w", Header, err)
	}
	return json.Unmarshal(plain, value)
}

// hashedHeaders are the headers that change what a write does.
var hashedHeaders = []string{"Content-Encoding", "If-Match", "X-Change-Message", "X-Outline-Attribution", "X-Status"}

// digester hashes a request while its body is read. It leaves out the
// boundary of a form, which clients choose anew for each attempt.
type digester struct {
	sum      hash.Hash
	boundary []byte
	pending  []byte // may be the start of a boundary
}

func newDigester(sum hash.Hash, r *http.Request) *digester {
	mediaType, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	fmt.Fprintf(sum, "%s %q %q %q\n", r.Method, r.URL.RequestURI(), mediaType, parameters["charset"])
	for _, name := range hashedHeaders {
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
	safe := max(0, len(rest)-len(d.boundary)+1)
	d.sum.Write(rest[:safe])
	d.pending = append(d.pending[:0], rest[safe:]...)
}

func (d *digester) finish() []byte {
	d.sum.Write(d.pending)
	d.pending = nil
	return d.sum.Sum(nil)
}
