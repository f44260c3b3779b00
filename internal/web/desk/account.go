package desk

import (
	"net/http"
	"strings"
	"time"

	"pressmark/commands/accounts"
	"pressmark/internal/httpkit"
	"pressmark/internal/web/frame"
)

const maxForm = 64 << 10

type accountForm struct{ Next, Username, Token, Problem string }

func loginView(form accountForm) frame.View {
	return frame.View{Template: templates["login"], Title: "Log in", Data: form}
}

func passwordView(form accountForm) frame.View {
	return frame.View{Template: templates["password"], Title: "Choose a password", Data: form}
}

func (d *Desk) loginForm(_ http.ResponseWriter, r *http.Request) (frame.View, error) {
	return loginView(accountForm{Next: httpkit.Query(r, "next")}), nil
}

func (d *Desk) passwordForm(_ http.ResponseWriter, r *http.Request) (frame.View, error) {
	return passwordView(accountForm{Token: httpkit.Query(r, "token")}), nil
}

func (d *Desk) logIn(w http.ResponseWriter, r *http.Request) (frame.View, error) {
	return d.startSession(w, r, loginView, func(form accountForm, password string) (string, error) {
		return d.Accounts.LogIn(r.Context(), form.Username, password)
	})
}

func (d *Desk) choosePassword(w http.ResponseWriter, r *http.Request) (frame.View, error) {
	return d.startSession(w, r, passwordView, func(form accountForm, password string) (string, error) {
		return d.Accounts.ChoosePassword(r.Context(), form.Token, password)
	})
}

// startSession shows the form again, with the problem, if start refuses it.
func (d *Desk) startSession(w http.ResponseWriter, r *http.Request, show func(accountForm) frame.View, start func(accountForm, string) (string, error)) (frame.View, error) {
	if err := httpkit.SameOrigin(r); err != nil {
		return frame.View{}, err
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxForm)
	form := accountForm{Next: r.FormValue("next"), Username: httpkit.Storable(strings.TrimSpace(r.FormValue("username"))), Token: r.FormValue("token")}
	session, err := start(form, r.PostFormValue("password"))
	if status, public := httpkit.Status(err); public {
		form.Problem = err.Error()
		v := show(form)
		v.Status = status
		return v, nil
	}
	if err != nil {
		return frame.View{}, err
	}
	d.setSession(w, r, session, accounts.SessionLife)
	return frame.View{}, d.SeeOther(r, form.Next)
}

func (d *Desk) logOut(w http.ResponseWriter, r *http.Request) (frame.View, error) {
	if cookie, err := r.Cookie(httpkit.SessionCookie); err == nil {
		if err := d.Accounts.LogOut(r.Context(), cookie.Value); err != nil {
			return frame.View{}, err
		}
		d.setSession(w, r, "", -time.Second)
	}
	return frame.View{}, d.SeeOther(r, "/")
}

func (d *Desk) setSession(w http.ResponseWriter, r *http.Request, token string, life time.Duration) {
	http.SetCookie(w, &http.Cookie{
		Name: httpkit.SessionCookie, Value: token, Path: "/", MaxAge: int(life.Seconds()),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: strings.HasPrefix(d.Site.URL(r, ""), "https:"),
	})
}
