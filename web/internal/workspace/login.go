package workspace

import (
	"net/http"
	"strings"
	"time"

	"pressmark/commands/accounts"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/credentials"
	"pressmark/web/internal/frame"
)

func (d *Desk) registerLogin(r *httpkit.Router) {
	d.add(r, screen{template: "login", open: true, show: d.showWays("Log in"), act: d.logIn, options: httpkit.ChangesLogin}, "/login")
	d.add(r, screen{template: "password", open: true, show: d.showWays("Choose a password"), act: d.choosePassword, options: httpkit.ChangesLogin}, "/account/password")
	d.add(r, screen{template: "forgot", open: true, show: d.showWays("Forgotten password"), act: d.forgot}, "/account/forgot")
	r.Post("/logout", d.Page(d.logOut), httpkit.ChangesLogin)
	r.Get("/login/sso", d.Page(d.beginSignOn))
	r.Get(callbackPath, d.Page(d.finishSignOn))
}

// ways are the means of logging in that the operator has set up.
type ways struct{ SignOn, Mail bool }

func (d *Desk) ways() ways { return ways{d.SignOn != nil, d.MailPasswordLink != nil} }

func (d *Desk) showWays(title string) func(*http.Request, *form) (string, any, error) {
	return func(*http.Request, *form) (string, any, error) { return title, d.ways(), nil }
}

func (d *Desk) logIn(w http.ResponseWriter, r *http.Request, f *form) error {
	session, err := d.Accounts.LogIn(r.Context(), f.line("username"), r.PostFormValue("password"))
	if err != nil {
		return err
	}
	return d.enter(w, r, session, f.Get("next"))
}

func (d *Desk) choosePassword(w http.ResponseWriter, r *http.Request, f *form) error {
	session, err := d.Accounts.ChoosePassword(r.Context(), f.Get("token"), r.PostFormValue("password"))
	if err != nil {
		return err
	}
	return d.enter(w, r, session, "/workspace")
}

// forgot answers alike whether or not there is such a user.
func (d *Desk) forgot(_ http.ResponseWriter, r *http.Request, f *form) error {
	if d.MailPasswordLink == nil {
		return fault.New(fault.NotFound, "This site sends no mail. Ask an administrator for a password link.")
	}
	users, err := credentials.Store{DB: d.DB}.Recoverable(r.Context(), f.line("name"))
	for i := 0; err == nil && i < len(users); i++ {
		err = d.MailPasswordLink(r.Context(), users[i], false)
	}
	f.Done = "If there is such an account, and it has an address, a link is on its way."
	return err
}

func (d *Desk) enter(w http.ResponseWriter, r *http.Request, session, next string) error {
	d.setCookie(w, r, &http.Cookie{Name: httpkit.SessionCookie, Value: session, Path: "/"}, accounts.SessionLife)
	if !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		next = "/workspace"
	}
	return d.SeeOther(r, next)
}

func (d *Desk) logOut(w http.ResponseWriter, r *http.Request) (frame.View, error) {
	if cookie, err := r.Cookie(httpkit.SessionCookie); err == nil {
		if err := d.Accounts.LogOut(r.Context(), cookie.Value); err != nil {
			return frame.View{}, err
		}
		d.setCookie(w, r, &http.Cookie{Name: httpkit.SessionCookie, Path: "/"}, -time.Second)
	}
	return frame.View{}, d.SeeOther(r, "/")
}

func (d *Desk) setCookie(w http.ResponseWriter, r *http.Request, cookie *http.Cookie, life time.Duration) {
	cookie.MaxAge, cookie.HttpOnly, cookie.SameSite = int(life.Seconds()), true, http.SameSiteLaxMode
	cookie.Secure = strings.HasPrefix(d.Site.URL(r, ""), "https:")
	http.SetCookie(w, cookie)
}
