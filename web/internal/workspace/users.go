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

// changeIn is what the form changes in an account as it is now.
func changeIn(f *form, now accounts.User) accounts.UserChange {
	change := accounts.UserChange{
		Username: now.Username, Fullname: f.changed("fullname"), Email: f.changed("email"), Groups: groupsNamed(f.merged("group", fieldsOf(now)["group"])),
	}
	if f.changed("vetted") != nil {
		change.Vetted = new(f.Has("vetted"))
	}
	return change
}

func fieldsOf(user accounts.User) url.Values {
	fields := url.Values{"fullname": {user.Fullname}, "email": {user.Email}}
	for _, group := range user.Groups {
		fields.Add("group", string(group))
	}
	if user.Vetted {
		fields.Set("vetted", "on")
	}
	return fields
}

func (ws *Pages) invite(_ http.ResponseWriter, r *http.Request, f *form) error {
	var user accounts.User
	user.Username = f.trimmed("username")
	cmd := accounts.AddUser{Caller: access.CallerOf(r.Context()), UserChange: changeIn(f, user)}
	if _, err := cmd.Run(r.Context(), ws.Accounts); err != nil {
		return err
	}
	f.Values = url.Values{}
	return ws.passwordLink(r, f, user.Username, true)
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
	f.showStored(fieldsOf(user))
	return user.Username, accountPage{user, ws.loginMethods(), isExternal(user.Username)}, err
}

func (ws *Pages) changeUser(_ http.ResponseWriter, r *http.Request, f *form) error {
	caller, username := access.CallerOf(r.Context()), httpkit.Var(r, "username")
	switch {
	case f.Has("link"):
		return ws.passwordLink(r, f, username, false)
	case f.Has("erase") && (username == caller.User || f.trimmed("erase") != username):
		return fault.New(fault.Invalid, "To erase a user, type their username. You cannot erase yourself.")
	case f.Has("erase"):
		return ws.redirectUnless(accounts.EraseUser{Caller: caller, Username: username}.Run(r.Context(), ws.Accounts), r, "/admin/users?done=erased")
	}
	return ws.saveUser(r, f, caller, username)
}

func (ws *Pages) saveUser(r *http.Request, f *form, caller access.Caller, username string) error {
	before, err := ws.Accounts.User(r.Context(), username)
	if err != nil {
		return err
	}
	change := changeIn(f, before)
	if username == caller.User && !slices.Contains(change.Groups, access.Administrators) && !isExternal(username) {
		return fault.New(fault.Invalid, "You cannot leave the administrators yourself. Ask another one.")
	}
	after, err := accounts.ChangeUser{Caller: caller, UserChange: change}.Run(r.Context(), ws.Accounts)
	done := "saved"
	if before.Email != "" && after.Email != before.Email {
		done = "readdressed"
	}
	return ws.redirectUnless(err, r, "/admin/users/"+url.PathEscape(username)+"?done="+done)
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
	request := accounts.KeyRequest{Name: f.Get("name"), User: f.trimmed("user"), Groups: groupsNamed(f.Values["group"])}
	key, err := accounts.AddKey{Caller: caller, KeyRequest: request}.Run(r.Context(), ws.Accounts)
	if err == nil {
		f.Values, f.Secret, f.Done = url.Values{}, key.Hint, "Copy the key now. It is not shown again."
	}
	return err
}
