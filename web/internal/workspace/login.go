package workspace

import (
	"net/http"
	"strings"
	"time"

	"pressmark/commands/accounts"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/layout"
)

func (ws *Pages) registerLogin(r *httpkit.Router) {
	ws.addPage(r, formPage{template: "login", anonymous: true, show: ws.showLoginPage("Log in"), submit: ws.logIn, options: httpkit.ChangesLogin}, "/login")
	ws.addPage(r, formPage{template: "password", anonymous: true, show: ws.showLoginPage("Choose a password"), submit: ws.choosePassword, options: httpkit.ChangesLogin}, "/account/password")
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
	return func(*http.Request, *form) (string, any, error) { return title, ws.loginMethods(), nil }
}

func (ws *Pages) logIn(w http.ResponseWriter, r *http.Request, f *form) error {
	session, err := ws.Accounts.LogIn(r.Context(), f.trimmed("username"), r.PostFormValue("password"))
	if err != nil {
		return err
	}
	return ws.startSession(w, r, session, f.Get("next"))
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
	f.Done = "If there is such an account, and it has an address, a link is on its way."
	return err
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
