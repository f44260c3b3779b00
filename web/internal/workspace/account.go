package workspace

import (
	"net/http"
	"strings"

	"pressmark/commands/accounts"
	"pressmark/domain/access"
	"pressmark/internal/fault"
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
	if !f.Has("fullname") {
		f.Set("fullname", user.Fullname)
		f.Set("email", user.Email)
	}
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
	change := accounts.UserChange{Username: caller.User, Fullname: new(f.Get("fullname")), Email: new(f.Get("email"))}
	_, err := accounts.ChangeUser{Caller: caller, UserChange: change}.Run(r.Context(), ws.Accounts)
	return ws.redirectUnless(err, r, "/account?done=saved")
}
