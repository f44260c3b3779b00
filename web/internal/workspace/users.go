package workspace

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"pressmark/commands/accounts"
	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/layout"
)

const usersPerPage = 50

type usersPage struct {
	Users []accounts.User
	Pager *layout.Pager
	Mail  bool
}

func (ws *Pages) showUsers(r *http.Request, _ *form) (string, any, error) {
	page := &usersPage{Pager: pagerAt("/admin/users", r, usersPerPage), Mail: ws.loginMethods().Mail}
	offset, limit := page.Pager.Window()
	users, err := ws.Accounts.Users(r.Context(), httpkit.Query(r, "q"), offset, limit)
	page.Users = layout.Cut(page.Pager, users)
	return "Users", page, err
}

func changeIn(f *form, username string) accounts.UserChange {
	return accounts.UserChange{
		Username: username, Fullname: new(f.Get("fullname")), Email: new(f.Get("email")), Groups: f.groups(), Vetted: new(f.Has("vetted")),
	}
}

func (ws *Pages) invite(_ http.ResponseWriter, r *http.Request, f *form) error {
	username := f.trimmed("username")
	cmd := accounts.AddUser{Caller: access.CallerOf(r.Context()), UserChange: changeIn(f, username)}
	if _, err := cmd.Run(r.Context(), ws.Accounts); err != nil {
		return err
	}
	f.Values = url.Values{}
	return ws.passwordLink(r, f, username, true)
}

// passwordLink shows the link as well as mailing one, in case the mail does not arrive.
func (ws *Pages) passwordLink(r *http.Request, f *form, username string, invited bool) error {
	user, err := ws.Accounts.User(r.Context(), username)
	if err != nil {
		return err
	}
	path, err := ws.Accounts.PasswordLink(r.Context(), username)
	if err != nil {
		return err
	}
	f.Secret, f.Done = ws.Site.URL(r, path), "Give "+username+" this link to choose a password. It works once, and for a week."
	if ws.MailPasswordLink == nil || user.Email == "" {
		return nil
	}
	f.Done = "A link to choose a password is being mailed to " + user.Email + ". This one works too, once and for a week."
	return ws.MailPasswordLink(r.Context(), username, invited)
}

func (ws *Pages) showUser(r *http.Request, f *form) (string, any, error) {
	user, err := ws.Accounts.User(r.Context(), httpkit.Var(r, "username"))
	if !f.Has("fullname") {
		f.Set("fullname", user.Fullname)
		f.Set("email", user.Email)
		for _, group := range user.Groups {
			f.Add("group", string(group))
		}
		if user.Vetted {
			f.Set("vetted", "on")
		}
	}
	return user.Username, accountPage{user, ws.loginMethods(), isExternal(user.Username)}, err
}

func (ws *Pages) changeUser(_ http.ResponseWriter, r *http.Request, f *form) error {
	caller, username := access.CallerOf(r.Context()), httpkit.Var(r, "username")
	switch own := username == caller.User; {
	case f.Has("link"):
		return ws.passwordLink(r, f, username, false)
	case f.Has("erase") && (own || f.trimmed("erase") != username):
		return fault.New(fault.Invalid, "To erase a user, type their username. You cannot erase yourself.")
	case f.Has("erase"):
		return ws.redirectUnless(accounts.EraseUser{Caller: caller, Username: username}.Run(r.Context(), ws.Accounts), r, "/admin/users?done=erased")
	case own && !slices.Contains(f.groups(), access.Administrators) && !isExternal(username):
		return fault.New(fault.Invalid, "You cannot leave the administrators yourself. Ask another one.")
	}
	_, err := accounts.ChangeUser{Caller: caller, UserChange: changeIn(f, username)}.Run(r.Context(), ws.Accounts)
	return ws.redirectUnless(err, r, "/admin/users/"+url.PathEscape(username)+"?done=saved")
}

func (ws *Pages) showKeys(r *http.Request, _ *form) (string, any, error) {
	keys, err := ws.Accounts.Keys(r.Context())
	return "Keys", keys, err
}

func (ws *Pages) changeKeys(_ http.ResponseWriter, r *http.Request, f *form) error {
	caller := access.CallerOf(r.Context())
	if id, err := strconv.ParseInt(f.Get("revoke"), 10, 64); err == nil {
		_, err = accounts.RevokeKey{Caller: caller, ID: id}.Run(r.Context(), ws.Accounts)
		return ws.redirectUnless(err, r, "/admin/keys?done=revoked")
	}
	request := accounts.KeyRequest{Name: f.Get("name"), User: f.trimmed("user"), Groups: f.groups()}
	key, err := accounts.AddKey{Caller: caller, KeyRequest: request}.Run(r.Context(), ws.Accounts)
	if err == nil {
		f.Values, f.Secret, f.Done = url.Values{}, key.Hint, "Copy the key now. It is not shown again."
	}
	return err
}
