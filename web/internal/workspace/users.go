package workspace

import (
	"net/http"
	"net/url"
	"slices"

	"pressmark/commands/accounts"
	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/frame"
)

const usersPerPage = 50

type userList struct {
	Users []accounts.User
	Pager *frame.Pager
	Mail  bool
}

func (d *Desk) showUsers(r *http.Request, _ *form) (string, any, error) {
	page := &userList{Pager: pagerAt("/admin/users", r, usersPerPage), Mail: d.ways().Mail}
	offset, limit := page.Pager.Window()
	users, err := d.Accounts.Users(r.Context(), httpkit.Query(r, "q"), offset, limit)
	page.Users = frame.Cut(page.Pager, users)
	return "Users", page, err
}

func changeIn(f *form, username string) accounts.UserChange {
	return accounts.UserChange{
		Username: username, Fullname: new(f.Get("fullname")), Email: new(f.Get("email")), Groups: f.groups(), Vetted: new(f.Has("vetted")),
	}
}

func (d *Desk) invite(_ http.ResponseWriter, r *http.Request, f *form) error {
	username := f.line("username")
	if err := d.Accounts.AddUser(r.Context(), changeIn(f, username)); err != nil {
		return err
	}
	f.Values = url.Values{}
	return d.passwordLink(r, f, username, true)
}

// passwordLink shows the link as well as mailing one, in case the mail does not arrive.
func (d *Desk) passwordLink(r *http.Request, f *form, username string, invited bool) error {
	user, err := d.Accounts.User(r.Context(), username)
	if err != nil {
		return err
	}
	path, err := d.Accounts.PasswordLink(r.Context(), username)
	if err != nil {
		return err
	}
	f.Secret, f.Done = d.Site.URL(r, path), "Give "+username+" this link to choose a password. It works once, and for a week."
	if d.MailPasswordLink == nil || user.Email == "" {
		return nil
	}
	f.Done = "A link to choose a password is being mailed to " + user.Email + ". This one works too, once and for a week."
	return d.MailPasswordLink(r.Context(), username, invited)
}

func (d *Desk) showUser(r *http.Request, f *form) (string, any, error) {
	user, err := d.Accounts.User(r.Context(), httpkit.Var(r, "username"))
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
	return user.Username, accountPage{user, d.ways(), external(user.Username)}, err
}

func (d *Desk) changeUser(_ http.ResponseWriter, r *http.Request, f *form) error {
	username := httpkit.Var(r, "username")
	switch own := username == access.CallerOf(r.Context()).User; {
	case f.Has("link"):
		return d.passwordLink(r, f, username, false)
	case f.Has("erase") && (own || f.line("erase") != username):
		return fault.New(fault.Invalid, "To erase a user, type their username. You cannot erase yourself.")
	case f.Has("erase"):
		return d.after(d.Accounts.EraseUser(r.Context(), username), r, "/admin/users?done=erased")
	case own && !slices.Contains(f.groups(), access.Administrators) && !external(username):
		return fault.New(fault.Invalid, "You cannot leave the administrators yourself. Ask another one.")
	}
	return d.after(d.Accounts.ChangeUser(r.Context(), changeIn(f, username)), r, "/admin/users/"+url.PathEscape(username)+"?done=saved")
}
