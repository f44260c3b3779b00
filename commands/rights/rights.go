// Package rights changes a work's lists of licensors, roles and permissions.
package rights

import (
	"context"
	"net/http"
	"slices"

	"github.com/google/uuid"

	"pressmark/commands"
	"pressmark/commands/accounts"
	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

// Index is the read model of rights.
type Index interface {
	Register(ctx context.Context, ids ...uuid.UUID) (rights.Register, error)
}

// Service runs the commands on rights.
type Service struct {
	Store    *commands.Store
	Accounts *accounts.Service
	Index    Index
	// Follow advances the publications that were waiting for the users.
	Follow  func(ctx context.Context, users ...string)
	MaxBody int64
}

// Register adds the write routes.
func (s *Service) Register(r *httpkit.Router) {
	for name, list := range map[string]list{"licensors": licensors{}, "roles": roles{s.Accounts}, "permissions": permissions{}} {
		pattern := "/contents/{uuid}/" + name
		r.Post(pattern, httpkit.Only(s.handle(list, http.StatusAccepted), access.Require(access.Publishers, access.TrustedPublishers)))
		r.Delete(pattern, httpkit.Only(s.handle(list, http.StatusOK), access.Require(access.Publishers, access.TrustedPublishers)))
	}
}

// row is an entry of any of the three lists.
type row struct {
	User       string       `json:"uid"`
	Role       content.Role `json:"role"`
	Permission string       `json:"permission"`
	Accepted   *bool        `json:"has_accepted"`
}

// change is a checked request to one list of one work.
type change struct {
	caller     access.Caller
	work       uuid.UUID
	remove     bool
	rows       []row
	licenseURL string
}

// list is what differs among the three.
type list interface {
	read(w http.ResponseWriter, r *http.Request, limit int64, c *change) error
	decide(register rights.Register, c change) ([]event.Event, error)
}

func (s *Service) handle(l list, status int) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) (err error) {
		c := change{caller: access.CallerOf(r.Context()), remove: r.Method == http.MethodDelete}
		if c.work, err = ident.ParseUUID(httpkit.Var(r, "uuid")); err != nil {
			return fault.New(fault.NotFound, "No work has the id %q.", httpkit.Var(r, "uuid"))
		}
		if err := l.read(w, r, s.MaxBody, &c); err != nil {
			return err
		}
		for _, user := range c.users() {
			if err := account.CheckUsername(user); err != nil {
				return err
			}
		}
		err = s.Store.UpdateIndexed(r.Context(), rights.Stream, func() ([]event.Event, error) { return s.decide(r.Context(), l, c) })
		if err != nil {
			return err
		}
		s.Follow(r.Context(), c.users()...)
		w.WriteHeader(status)
		return nil
	}
}

func (s *Service) decide(ctx context.Context, l list, c change) ([]event.Event, error) {
	register, err := s.Index.Register(ctx, c.work)
	if err != nil {
		return nil, err
	}
	if _, known := register[c.work]; c.remove && !known {
		return nil, rights.ErrNoSuch(c.work)
	}
	opened, err := register.Open(c.caller, c.work)
	if err != nil {
		return nil, err
	}
	changed, err := l.decide(register, c)
	return append(opened, changed...), err
}

func (c change) users() []string {
	users := make([]string, len(c.rows))
	for i, row := range c.rows {
		users[i] = row.User
	}
	return users
}

// answerOrRemove serves both licensors, whose rows have no role, and roles.
func (c change) answerOrRemove() ([]event.Event, error) {
	var answers []rights.Answer
	var removed rights.RequestsRemoved
	for _, row := range c.rows {
		request := rights.Request{Work: c.work, User: row.User, Role: row.Role}
		answers = append(answers, rights.Answer{Request: request, Accepted: row.Accepted})
		removed.Requests = append(removed.Requests, request)
	}
	if c.remove && len(c.rows) > 0 {
		return []event.Event{removed}, nil
	}
	return rights.Record(c.caller, answers)
}

type licensors struct{}

func (licensors) read(w http.ResponseWriter, r *http.Request, limit int64, c *change) error {
	body, err := httpkit.Decode[struct {
		LicenseURL string `json:"license_url"`
		Licensors  []row  `json:"licensors"`
	}](w, r, limit)
	c.licenseURL = body.LicenseURL
	for _, licensor := range body.Licensors {
		c.rows = append(c.rows, row{User: licensor.User, Accepted: licensor.Accepted})
	}
	return err
}

func (licensors) decide(register rights.Register, c change) (events []event.Event, err error) {
	if !c.remove {
		if events, err = register.ChooseLicense(c.work, c.licenseURL); err != nil {
			return nil, err
		}
	}
	answered, err := c.answerOrRemove()
	return append(events, answered...), err
}

type roles struct{ accounts *accounts.Service }

func (l roles) read(w http.ResponseWriter, r *http.Request, limit int64, c *change) (err error) {
	c.rows, err = httpkit.Decode[[]row](w, r, limit)
	for i := 0; err == nil && i < len(c.rows); i++ {
		if !slices.Contains(content.Roles(), c.rows[i].Role) {
			return fault.New(fault.Invalid, "[%d].role: there is no role %q. The roles are %q.", i, c.rows[i].Role, content.Roles())
		}
		if !c.remove {
			err = l.accounts.CheckExists(r.Context(), c.rows[i].User)
		}
	}
	return err
}

func (roles) decide(_ rights.Register, c change) ([]event.Event, error) { return c.answerOrRemove() }

type permissions struct{}

func (permissions) read(w http.ResponseWriter, r *http.Request, limit int64, c *change) (err error) {
	c.rows, err = httpkit.Decode[[]row](w, r, limit)
	for i := 0; err == nil && i < len(c.rows); i++ {
		if c.rows[i].Permission != rights.Publish {
			return fault.New(fault.Invalid, "[%d].permission: there is no permission %q. The only one is %q.", i, c.rows[i].Permission, rights.Publish)
		}
	}
	return err
}

func (permissions) decide(_ rights.Register, c change) ([]event.Event, error) {
	switch {
	case len(c.rows) == 0:
		return nil, nil
	case c.remove:
		return []event.Event{rights.PermissionsRevoked{Work: c.work, Users: c.users()}}, nil
	}
	return []event.Event{rights.PermissionsGranted{Work: c.work, Users: c.users()}}, nil
}
