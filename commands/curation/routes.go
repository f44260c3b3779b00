package curation

import (
	"context"
	"encoding/json"
	"net/http"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/ident"
	"pressmark/domain/site"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

// maxListBytes keeps a whole list within one event.
const maxListBytes = 256 << 10

// Register adds the write routes.
func (s *Service) Register(r *httpkit.Router) {
	anyone, moderator, admin := access.Require(), access.Require(access.Moderating...), access.Require(access.Administrators)
	r.Post("/contents/{ident}/collate-content", httpkit.Only(s.postBake, anyone))
	r.Post("/contents/{ident}/baked", httpkit.Only(s.postBake, anyone))
	r.Put("/contents/{uuid}/access", httpkit.Only(s.putAccess, anyone), httpkit.LeavesReads)
	r.Put("/recipes/{name}", httpkit.Only(s.putRecipe, admin))
	r.Post("/recipes/{name}/versions", httpkit.Only(s.postRecipeVersion, admin))
	r.Put("/withdrawals/{uuid}", httpkit.Only(s.putWithdrawal, moderator))
	r.Delete("/withdrawals/{uuid}", httpkit.Only(s.deleteWithdrawal, moderator))
	r.Put("/extras/featured", httpkit.Only(s.putFeatured, admin))
	r.Put("/extras/messages", httpkit.Only(s.putMessages, admin))
}

func (s *Service) postBake(w http.ResponseWriter, r *http.Request) error {
	err := Rebake{Caller: access.CallerOf(r.Context()), Version: httpkit.Var(r, "ident")}.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusOK, nil)
}

func (s *Service) putRecipe(w http.ResponseWriter, r *http.Request) (err error) {
	cmd := SaveRecipe{Caller: access.CallerOf(r.Context()), Name: httpkit.Var(r, "name"), Rebake: httpkit.Truthy(httpkit.Query(r, "rebake"))}
	if cmd.Source, err = httpkit.Body(w, r, s.MaxBody); err != nil {
		return err
	}
	saved, err := cmd.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusOK, saved)
}

func (s *Service) postRecipeVersion(w http.ResponseWriter, r *http.Request) error {
	body, err := httpkit.Decode[struct {
		Restore json.RawMessage `json:"restore"`
		Rebake  bool            `json:"rebake"`
	}](w, r, s.MaxBody)
	if err != nil {
		return err
	}
	cmd := RestoreRecipe{Caller: access.CallerOf(r.Context()), Name: httpkit.Var(r, "name"), Rebake: body.Rebake}
	if cmd.Version, err = strconv.Atoi(strings.Trim(string(body.Restore), `"`)); err != nil {
		return fault.New(fault.Invalid, "Give the number of the version to restore, such as 2.")
	}
	saved, err := cmd.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusOK, saved)
}

func workOf(r *http.Request) (uuid.UUID, error) {
	work, err := ident.ParseUUID(httpkit.Var(r, "uuid"))
	if err != nil {
		return work, fault.New(fault.NotFound, "There is no work %q. This route needs a full uuid, with no version.", httpkit.Var(r, "uuid"))
	}
	return work, nil
}

func (s *Service) putAccess(w http.ResponseWriter, r *http.Request) error {
	cmd, err := httpkit.Decode[SetAccess](w, r, s.MaxBody)
	if cmd.Caller = access.CallerOf(r.Context()); err == nil {
		cmd.Work, err = workOf(r)
	}
	if err != nil {
		return err
	}
	done, err := cmd.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusOK, done)
}

type withdrawalBody struct {
	Withdraw
	Version json.RawMessage `json:"version"` // a string or a number
}

// withdrawalOf takes the version from the body or the query. An empty one is
// refused, lest a script's unset variable take down the whole work.
func (s *Service) withdrawalOf(w http.ResponseWriter, r *http.Request) (cmd Withdraw, err error) {
	var body withdrawalBody
	if r.Method == http.MethodPut || r.ContentLength != 0 {
		body, err = httpkit.Decode[withdrawalBody](w, r, s.MaxBody)
	}
	if cmd = body.Withdraw; err == nil {
		cmd.Work, err = workOf(r)
	}
	cmd.Caller = access.CallerOf(r.Context())
	version, named := httpkit.Query(r, "version"), r.URL.Query().Has("version")
	if text := string(body.Version); text != "" && text != "null" {
		version, named = strings.Trim(text, `"`), true
	}
	if named && err == nil {
		if cmd.Version, err = ident.ParseVersion(version); err != nil {
			err = fault.New(fault.Invalid, "The 'version' must be one such as 2 or 2.1, not %.40q.", version)
		}
	}
	return cmd, err
}

func (s *Service) putWithdrawal(w http.ResponseWriter, r *http.Request) error {
	cmd, err := s.withdrawalOf(w, r)
	if err != nil {
		return err
	}
	done, err := cmd.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusOK, done)
}

func (s *Service) deleteWithdrawal(w http.ResponseWriter, r *http.Request) error {
	undone, err := s.withdrawalOf(w, r)
	if err != nil {
		return err
	}
	done, err := Restore{Caller: undone.Caller, Work: undone.Work, Version: undone.Version}.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusOK, done)
}

func (s *Service) putFeatured(w http.ResponseWriter, r *http.Request) error {
	return putList(w, r, s.MaxBody, "featured", func(ctx context.Context, books []site.Feature) ([]site.Feature, error) {
		return FeatureBooks{Caller: access.CallerOf(ctx), Books: books}.Run(ctx, s)
	})
}

func (s *Service) putMessages(w http.ResponseWriter, r *http.Request) error {
	return putList(w, r, s.MaxBody, "messages", func(ctx context.Context, messages []site.Message) ([]site.Message, error) {
		return PostMessages{Caller: access.CallerOf(ctx), Messages: messages}.Run(ctx, s)
	})
}

// putList takes and answers an object with one list under key.
func putList[T any](w http.ResponseWriter, r *http.Request, limit int64, key string, run func(context.Context, []T) ([]T, error)) error {
	body, err := httpkit.Decode[map[string][]T](w, r, min(limit, maxListBytes))
	if err != nil {
		return err
	}
	if body[key] == nil {
		return fault.New(fault.Invalid, "The body needs a list called '%s'.", key)
	}
	list, err := run(r.Context(), body[key])
	return httpkit.ReplyUnless(err, w, http.StatusOK, map[string][]T{key: list})
}
