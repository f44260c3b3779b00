package workspace

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/http/idempotency"
)

// A form's key makes a double click or a reload take effect once. It also names,
// under a signature, whom the form was shown to and where, so that what they
// typed can be kept for them if their login ends.

// formOrigin is whom a form was shown to, and at which address.
type formOrigin struct{ user, page string }

// maxPageAddress leaves room in a key for its other parts.
const maxPageAddress = idempotency.MaxFormKey / 3

var keyEncoding = base64.RawURLEncoding

func signature(secret []byte, text string) string {
	mac := hmac.New(sha256.New, secret)
	mac.Write([]byte(text))
	return keyEncoding.EncodeToString(mac.Sum(nil))
}

// newFormKey makes the key of the forms on the page that answers r, if a user is logged in.
func (ws *Pages) newFormKey(r *http.Request) (string, error) {
	user, page := access.CallerOf(r.Context()).User, pageAddress(r.URL)
	if user == "" {
		return "", nil
	}
	if sent, err := ws.originOf(r); err != nil {
		return "", err
	} else if sent.page != "" { // a refused form is shown at its action, which may take no GET
		page = sent.page
	}
	secret, err := ws.Accounts.FormSecret(r.Context())
	key := keyEncoding.EncodeToString([]byte(rand.Text() + "\n" + user + "\n" + page))
	return key + "." + signature(secret, key), err
}

// originOf is zero unless r is a form that was shown to a user.
func (ws *Pages) originOf(r *http.Request) (formOrigin, error) {
	key, signed, found := strings.Cut(idempotency.FormKey(r), ".")
	if !found {
		return formOrigin{}, nil
	}
	secret, err := ws.Accounts.FormSecret(r.Context())
	if err != nil || !hmac.Equal([]byte(signed), []byte(signature(secret, key))) {
		return formOrigin{}, err
	}
	text, err := keyEncoding.DecodeString(key)
	parts := append(strings.Split(string(text), "\n"), "", "")
	return formOrigin{user: parts[1], page: parts[2]}, err
}

// pageAddress leaves out what asks for a message that is shown once.
func pageAddress(u *url.URL) string {
	query := u.Query()
	query.Del("done")
	query.Del(unsentParameter)
	page := url.URL{Path: u.Path, RawPath: u.RawPath, RawQuery: query.Encode()}
	if len(page.String()) > maxPageAddress {
		page.RawQuery = ""
	}
	return page.String()
}
