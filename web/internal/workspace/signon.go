package workspace

import (
	"cmp"
	"context"
	"crypto/subtle"
	"errors"
	"net/http"
	"net/url"
	"time"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/oidc"
	"pressmark/web/internal/frame"
)

const (
	callbackPath  = "/login/callback"
	attemptCookie = "pressmark_sign_on"
	attemptLife   = 15 * time.Minute
)

// SignOn logs people in through an OpenID Connect provider.
type SignOn struct {
	oidc.Client
	Enrol func(context.Context, oidc.Identity) (access.Caller, error)
}

var errNoSignOn = fault.New(fault.NotFound, "This site has no single sign-on.")

func (d *Desk) beginSignOn(w http.ResponseWriter, r *http.Request) (frame.View, error) {
	if d.SignOn == nil {
		return frame.View{}, errNoSignOn
	}
	a := oidc.NewAttempt()
	provider, err := d.SignOn.Begin(r.Context(), a, d.Site.URL(r, callbackPath))
	if err != nil {
		return frame.View{}, d.signOnFailure(err)
	}
	kept := url.Values{"state": {a.State}, "nonce": {a.Nonce}, "proof": {a.Proof}, "next": {httpkit.Query(r, "next")}}
	d.setCookie(w, r, &http.Cookie{Name: attemptCookie, Value: kept.Encode(), Path: callbackPath}, attemptLife)
	return frame.View{}, httpkit.Redirect{Status: http.StatusFound, Location: provider}
}

func (d *Desk) finishSignOn(w http.ResponseWriter, r *http.Request) (frame.View, error) {
	if d.SignOn == nil {
		return frame.View{}, errNoSignOn
	}
	kept, err := keptAttempt(r)
	if err != nil {
		return frame.View{}, err
	}
	d.setCookie(w, r, &http.Cookie{Name: attemptCookie, Path: callbackPath}, -time.Second)
	if refusal := httpkit.Query(r, "error"); refusal != "" {
		return frame.View{}, fault.New(fault.Forbidden, "The sign-on provider did not log you in: %.200s", cmp.Or(httpkit.Query(r, "error_description"), refusal))
	}
	session, err := d.signOn(r, oidc.Attempt{Nonce: kept.Get("nonce"), Proof: kept.Get("proof")})
	if err != nil {
		return frame.View{}, err
	}
	return frame.View{}, d.enter(w, r, session, kept.Get("next"))
}

// keptAttempt makes sure that this browser began the login, so nobody can log another in as themself.
func keptAttempt(r *http.Request) (kept url.Values, err error) {
	if cookie, err := r.Cookie(attemptCookie); err == nil {
		kept, _ = url.ParseQuery(cookie.Value)
	}
	if state := kept.Get("state"); state == "" || subtle.ConstantTimeCompare([]byte(state), []byte(httpkit.Query(r, "state"))) == 0 {
		return nil, fault.New(fault.Forbidden, "This login has expired, or began in another browser. Log in again.")
	}
	return kept, nil
}

func (d *Desk) signOn(r *http.Request, a oidc.Attempt) (session string, err error) {
	identity, err := d.SignOn.Finish(r.Context(), a, d.Site.URL(r, callbackPath), httpkit.Query(r, "code"))
	if err != nil {
		return "", d.signOnFailure(err)
	}
	caller, err := d.SignOn.Enrol(r.Context(), identity)
	if err != nil {
		return "", err
	}
	return d.Accounts.Admit(r.Context(), caller)
}

func (d *Desk) signOnFailure(err error) error {
	d.Logger.Warn("a login through the sign-on provider failed", "error", err)
	if errors.Is(err, oidc.ErrDown) {
		return fault.New(fault.Unavailable, "The sign-on provider does not answer. Try again.")
	}
	return fault.New(fault.Forbidden, "The sign-on provider's answer is not valid for this site. Log in again; the server's log has the cause.")
}
