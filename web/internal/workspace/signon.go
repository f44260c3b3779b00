package workspace

import (
	"cmp"
	"crypto/subtle"
	"errors"
	"net/http"
	"net/url"
	"time"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/oidc"
	"pressmark/web/internal/layout"
)

const (
	callbackPath  = "/login/callback"
	attemptCookie = "pressmark_sign_on"
	attemptLife   = 15 * time.Minute
)

var errNoSignOn = fault.New(fault.NotFound, "This site has no single sign-on.")

func (ws *Pages) beginSignOn(w http.ResponseWriter, r *http.Request) (layout.View, error) {
	if ws.SignOn == nil {
		return layout.View{}, errNoSignOn
	}
	a := oidc.NewAttempt()
	provider, err := ws.SignOn.Begin(r.Context(), a, ws.Site.URL(r, callbackPath))
	if err != nil {
		return layout.View{}, ws.signOnFailure(err)
	}
	kept := url.Values{"state": {a.State}, "nonce": {a.Nonce}, "proof": {a.Proof}, "next": {httpkit.Query(r, "next")}}
	ws.setCookie(w, r, &http.Cookie{Name: attemptCookie, Value: kept.Encode(), Path: callbackPath}, attemptLife)
	return layout.View{}, httpkit.Redirect{Status: http.StatusFound, Location: provider}
}

func (ws *Pages) finishSignOn(w http.ResponseWriter, r *http.Request) (layout.View, error) {
	if ws.SignOn == nil {
		return layout.View{}, errNoSignOn
	}
	kept, err := attemptFromCookie(r)
	if err != nil {
		return layout.View{}, err
	}
	ws.setCookie(w, r, &http.Cookie{Name: attemptCookie, Path: callbackPath}, -time.Second)
	if refusal := httpkit.Query(r, "error"); refusal != "" {
		return layout.View{}, fault.New(fault.Forbidden, "The sign-on provider did not log you in: %.200s", cmp.Or(httpkit.Query(r, "error_description"), refusal))
	}
	session, err := ws.signOn(r, oidc.Attempt{Nonce: kept.Get("nonce"), Proof: kept.Get("proof")})
	if err != nil {
		return layout.View{}, err
	}
	return layout.View{}, ws.startSession(w, r, session, kept.Get("next"))
}

// attemptFromCookie checks that this browser began the login, to prevent login CSRF.
func attemptFromCookie(r *http.Request) (kept url.Values, err error) {
	if cookie, err := r.Cookie(attemptCookie); err == nil {
		kept, _ = url.ParseQuery(cookie.Value)
	}
	if state := kept.Get("state"); state == "" || subtle.ConstantTimeCompare([]byte(state), []byte(httpkit.Query(r, "state"))) == 0 {
		return nil, fault.New(fault.Forbidden, "This login has expired, or began in another browser. Log in again.")
	}
	return kept, nil
}

func (ws *Pages) signOn(r *http.Request, a oidc.Attempt) (session string, err error) {
	identity, err := ws.SignOn.Finish(r.Context(), a, ws.Site.URL(r, callbackPath), httpkit.Query(r, "code"))
	if err != nil {
		return "", ws.signOnFailure(err)
	}
	caller, err := ws.Enrol(r.Context(), identity)
	if err != nil {
		return "", err
	}
	return ws.Accounts.Admit(r.Context(), caller)
}

func (ws *Pages) signOnFailure(err error) error {
	ws.Logger.Warn("a login through the sign-on provider failed", "error", err)
	if errors.Is(err, oidc.ErrDown) {
		return fault.New(fault.Unavailable, "The sign-on provider does not answer. Try again.")
	}
	return fault.New(fault.Forbidden, "The sign-on provider's answer is not valid for this site. Log in again; the server's log has the cause.")
}
