package workspace

import (
	"net/http"
	"net/url"
	"strings"
	"time"

	"pressmark/commands/accounts"
	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/layout"
)

// accountPage shows an account to its user, or to an administrator.
type accountPage struct {
	accounts.User
	loginMethods
	// External accounts belong to the sign-on provider.
	External bool
}

func (ws *Pages) showAccount(r *http.Request, f *form) (string, any, error) {
	user, err := ws.Accounts.User(r.Context(), access.CallerOf(r.Context()).User)
	f.showStored(url.Values{"fullname": {user.Fullname}, "email": {user.Email}})
	user.Groups = access.CallerOf(r.Context()).Groups
	return "Your account", accountPage{user, ws.loginMethods(), isExternal(user.Username)}, err
}

// isExternal reports whether an account is the sign-on provider's. No other name has a colon.
func isExternal(username string) bool { return strings.Contains(username, ":") }

func (ws *Pages) saveAccount(w http.ResponseWriter, r *http.Request, f *form) error {
	caller := access.CallerOf(r.Context())
	switch {
	case caller.Key != 0: // a key with few groups could otherwise have a password link mailed to itself
		return fault.New(fault.Forbidden, "Log in to change your account. A key cannot do that.")
	case f.Has("password"):
		session, err := ws.Accounts.ChangePassword(r.Context(), caller.User, r.PostFormValue("old"), r.PostFormValue("password"))
		if err != nil {
			return err
		}
		return ws.startSession(w, r, session, "/account?done=password")
	}
	change := accounts.UserChange{Username: caller.User, Fullname: f.changed("fullname"), Email: f.changed("email")}
	_, err := accounts.ChangeUser{Caller: caller, UserChange: change}.Run(r.Context(), ws.Accounts)
	return ws.redirectUnless(err, r, "/account?done=saved")
}

func (ws *Pages) registerLogin(r *httpkit.Router) {
	ws.addPage(r, formPage{template: "login", anonymous: true, show: ws.showLoginPage("Log in"), submit: ws.logIn, options: httpkit.ChangesLogin}, "/login")
	ws.addPage(r, formPage{template: "password", anonymous: true, show: ws.showPasswordLink, submit: ws.choosePassword, options: httpkit.ChangesLogin}, "/account/password")
	ws.addPage(r, formPage{template: "forgot", anonymous: true, show: ws.showLoginPage("Forgotten password"), submit: ws.forgot}, "/account/forgot")
	r.Post("/logout", ws.Page(ws.logOut), httpkit.ChangesLogin)
	r.Get("/login/sso", ws.Page(ws.beginSignOn))
	r.Get(callbackPath, ws.Page(ws.finishSignOn))
}

// loginMethods are the means of logging in that the operator has set up.
type loginMethods struct{ SignOn, Mail bool }

func (ws *Pages) loginMethods() loginMethods {
	return loginMethods{ws.SignOn != nil, ws.MailPasswordLink != nil}
}

func (ws *Pages) showLoginPage(title string) func(*http.Request, *form) (string, any, error) {
	return func(_ *http.Request, f *form) (string, any, error) {
		if f.Has("ended") {
			f.Notice = "Your login has ended, so nothing was sent. Log in again to find what you typed."
		}
		return title, ws.loginMethods(), nil
	}
}

func (ws *Pages) logIn(w http.ResponseWriter, r *http.Request, f *form) error {
	session, err := ws.Accounts.LogIn(r.Context(), f.trimmed("username"), r.PostFormValue("password"))
	if err != nil {
		return err
	}
	return ws.startSession(w, r, session, f.Get("next"))
}

// showPasswordLink has no form for a link that no longer works.
func (ws *Pages) showPasswordLink(r *http.Request, f *form) (string, any, error) {
	username, err := ws.Accounts.PasswordLinkUser(r.Context(), f.Get("token"))
	if fault.Is(err, fault.Forbidden) {
		f.Problem, err = err.Error(), nil
	}
	return "Choose a password", struct{ Username string }{username}, err
}

func (ws *Pages) choosePassword(w http.ResponseWriter, r *http.Request, f *form) error {
	session, err := ws.Accounts.ChoosePassword(r.Context(), f.Get("token"), r.PostFormValue("password"))
	if err != nil {
		return err
	}
	return ws.startSession(w, r, session, "/workspace")
}

// forgot gives the same answer for an unknown user, to prevent user enumeration.
func (ws *Pages) forgot(_ http.ResponseWriter, r *http.Request, f *form) error {
	if ws.MailPasswordLink == nil {
		return fault.New(fault.NotFound, "This site sends no mail. Ask an administrator for a password link.")
	}
	users, err := ws.Recoverable(r.Context(), f.trimmed("name"))
	for i := 0; err == nil && i < len(users); i++ {
		err = ws.MailPasswordLink(r.Context(), users[i], false)
	}
	return ws.redirectUnless(err, r, "/account/forgot?done=mailed")
}

func (ws *Pages) startSession(w http.ResponseWriter, r *http.Request, session, next string) error {
	ws.setCookie(w, r, &http.Cookie{Name: httpkit.SessionCookie, Value: session, Path: "/"}, accounts.SessionLife)
	if !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		next = "/workspace"
	}
	return ws.SeeOther(r, next)
}

func (ws *Pages) logOut(w http.ResponseWriter, r *http.Request) (layout.View, error) {
	if cookie, err := r.Cookie(httpkit.SessionCookie); err == nil {
		if err := ws.Accounts.LogOut(r.Context(), cookie.Value); err != nil {
			return layout.View{}, err
		}
		ws.setCookie(w, r, &http.Cookie{Name: httpkit.SessionCookie, Path: "/"}, -time.Second)
	}
	return layout.View{}, ws.SeeOther(r, "/")
}

func (ws *Pages) setCookie(w http.ResponseWriter, r *http.Request, cookie *http.Cookie, life time.Duration) {
	cookie.MaxAge, cookie.HttpOnly, cookie.SameSite = int(life.Seconds()), true, http.SameSiteLaxMode
	cookie.Secure = strings.HasPrefix(ws.Site.URL(r, ""), "https:")
	http.SetCookie(w, cookie)
}
