package idempotency

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"hash"
	"net/http"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

const (
	longestKey = 255
	// shortestLoginKey is for a key that is all that tells its sender from other strangers.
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
