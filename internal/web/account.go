package web

import (
	"net/http"
	"strings"
	"time"

	"pressmark/commands/accounts"
	"pressmark/internal/httpkit"
)

const maxForm = 64 << 10

type accountForm struct{ Next, Username, Token, Problem string }

func loginView(form accountForm) view { return view{template: "login", Title: "Log in", Data: form} }

func passwordView(form accountForm) view {
	return view{template: "password", Title: "Choose a password", Data: form}
}

func (s *Site) loginForm(_ http.ResponseWriter, r *http.Request) (view, error) {
	return loginView(accountForm{Next: httpkit.Query(r, "next")}), nil
}

func (s *Site) passwordForm(_ http.ResponseWriter, r *http.Request) (view, error) {
	return passwordView(accountForm{Token: httpkit.Query(r, "token")}), nil
}

func (s *Site) logIn(w http.ResponseWriter, r *http.Request) (view, error) {
	return s.startSession(w, r, loginView, func(form accountForm, password string) (string, error) {
		return s.Accounts.LogIn(r.Context(), form.Username, password)
	})
}

func (s *Site) choosePassword(w http.ResponseWriter, r *http.Request) (view, error) {
	return s.startSession(w, r, passwordView, func(form accountForm, password string) (string, error) {
		return s.Accounts.ChoosePassword(r.Context(), form.Token, password)
	})
}

// startSession shows the form again, with the problem, if start refuses it.
func (s *Site) startSession(w http.ResponseWriter, r *http.Request, show func(accountForm) view, start func(accountForm, string) (string, error)) (view, error) {
	if err := httpkit.SameOrigin(r); err != nil {
		return view{}, err
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxForm)
	form := accountForm{Next: r.FormValue("next"), Username: httpkit.Storable(strings.TrimSpace(r.FormValue("username"))), Token: r.FormValue("token")}
	session, err := start(form, r.PostFormValue("password"))
	if status, public := httpkit.Status(err); public {
		form.Problem = err.Error()
		v := show(form)
		v.status = status
		return v, nil
	}
	if err != nil {
		return view{}, err
	}
	s.setSession(w, r, session, accounts.SessionLife)
	return view{}, s.seeOther(r, form.Next)
}

func (s *Site) logOut(w http.ResponseWriter, r *http.Request) (view, error) {
	if cookie, err := r.Cookie(httpkit.SessionCookie); err == nil {
		if err := s.Accounts.LogOut(r.Context(), cookie.Value); err != nil {
			return view{}, err
		}
		s.setSession(w, r, "", -time.Second)
	}
	return view{}, s.seeOther(r, "/")
}

func (s *Site) setSession(w http.ResponseWriter, r *http.Request, token string, life time.Duration) {
	http.SetCookie(w, &http.Cookie{
		Name: httpkit.SessionCookie, Value: token, Path: "/", MaxAge: int(life.Seconds()),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: strings.HasPrefix(s.Site.URL(r, ""), "https:"),
	})
}

// seeOther puts the site's own address before path, so it cannot lead elsewhere.
func (s *Site) seeOther(r *http.Request, path string) error {
	return httpkit.Redirect{Status: http.StatusSeeOther, Location: s.Site.URL(r, "/"+strings.TrimLeft(path, "/"))}
}

// returnPath is where a login that begins on this page leads back to.
func returnPath(r *http.Request) string {
	switch r.URL.Path {
	case "/login", "/account/password":
		return httpkit.Query(r, "next")
	}
	return r.URL.RequestURI()
}
