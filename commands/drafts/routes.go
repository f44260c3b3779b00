package drafts

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/url"

	"github.com/google/uuid"

	"pressmark/commands/intake"
	"pressmark/commands/publishing"
	"pressmark/domain/access"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

// Register adds the routes.
func (s *Service) Register(r *httpkit.Router) {
	user := func(h httpkit.Handler) httpkit.Handler { return httpkit.Only(h, access.Require()) }
	r.Get("/drafts", user(s.getDrafts))
	r.Post("/drafts", user(s.postDraft))
	r.Get("/drafts/{uuid}", user(s.read(getDraft)))
	r.Patch("/drafts/{uuid}", user(s.patchDraft))
	r.Delete("/drafts/{uuid}", user(s.deleteDraft))
	r.Post("/drafts/{uuid}/contents", user(s.postContents))
	r.Get("/drafts/{uuid}/pages/{key}", user(s.read(getPage)))
	r.Put("/drafts/{uuid}/pages/{key}", user(s.putPage))
	r.Delete("/drafts/{uuid}/pages/{key}", user(s.deletePage))
	r.Post("/drafts/{uuid}/pictures", user(s.postPicture))
	r.Get("/drafts/{uuid}/pictures/{sha1}", user(s.getPicture))
	r.Get("/drafts/{uuid}/updates", user(s.read(getUpdates)))
	r.Post("/drafts/{uuid}/updates", user(s.postUpdates))
	r.Get("/drafts/{uuid}/review", user(s.read(func(r *http.Request, b *Book) (any, error) { return b.Review(r.Context()) })))
	r.Post("/drafts/{uuid}/publish", user(s.postPublication))

	r.Get("/corrections", user(s.getSuggestions))
	r.Post("/corrections", user(s.postSuggestion))
	r.Post("/corrections/{uuid}", user(s.postDecision))
	r.Get("/errata/{uuid}", s.getErrata)
}

func callerOf(r *http.Request) access.Caller { return access.CallerOf(r.Context()) }

// IDIn is the id in a variable of a request's path. One that is malformed names nothing.
func IDIn(r *http.Request, name string) uuid.UUID {
	id, _ := ident.ParseUUID(httpkit.Var(r, name))
	return id
}

func decode[T any](s *Service, w http.ResponseWriter, r *http.Request) (T, error) {
	return httpkit.Decode[T](w, r, s.Publishing.Limits.Body)
}

func (s *Service) read(describe func(*http.Request, *Book) (any, error)) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		b, err := s.Open(r.Context(), callerOf(r), IDIn(r, "uuid"))
		if err != nil {
			return err
		}
		reply, err := describe(r, b)
		return httpkit.ReplyUnless(err, w, http.StatusOK, reply)
	}
}

// replyWith answers a write with the draft as it has left it.
func replyWith(w http.ResponseWriter, r *http.Request, status int) func(*Book, error) error {
	return func(b *Book, err error) error {
		if err != nil {
			return err
		}
		reply, err := getDraft(r, b)
		return httpkit.ReplyUnless(err, w, status, reply)
	}
}

func (s *Service) getDrafts(w http.ResponseWriter, r *http.Request) error {
	drafts, err := s.List(r.Context(), callerOf(r), false)
	return httpkit.ReplyUnless(err, w, http.StatusOK, httpkit.List(drafts))
}

// described reads a JSON object that has the fields of a description, and one more member.
func (s *Service) described(w http.ResponseWriter, r *http.Request, name string, member any) (intake.Values, error) {
	body, err := decode[map[string]json.RawMessage](s, w, r)
	if err != nil {
		return nil, err
	}
	if value, given := body[name]; given && json.Unmarshal(value, member) != nil {
		return nil, fault.New(fault.Invalid, "The field %q cannot be %.100s.", name, value)
	}
	delete(body, name)
	return publishing.DecodeValues(body)
}

func (s *Service) postDraft(w http.ResponseWriter, r *http.Request) (err error) {
	cmd := Start{Caller: callerOf(r)}
	if cmd.Values, err = s.described(w, r, "adapts", &cmd.Adapts); err != nil {
		return err
	}
	b, err := cmd.Run(r.Context(), s)
	if err == nil {
		w.Header().Set("Location", s.Site.URL(r, "/drafts/"+b.ID.String()))
	}
	return replyWith(w, r, http.StatusCreated)(b, err)
}

func (s *Service) patchDraft(w http.ResponseWriter, r *http.Request) (err error) {
	cmd := Describe{Caller: callerOf(r), Book: IDIn(r, "uuid")}
	if cmd.Values, err = s.described(w, r, "revision", &cmd.Revision); err != nil {
		return err
	}
	return replyWith(w, r, http.StatusOK)(cmd.Run(r.Context(), s))
}

func (s *Service) deleteDraft(w http.ResponseWriter, r *http.Request) error {
	return httpkit.StatusUnless(Discard{callerOf(r), IDIn(r, "uuid")}.Run(r.Context(), s), w, http.StatusNoContent)
}

func (s *Service) postContents(w http.ResponseWriter, r *http.Request) error {
	cmd, err := decode[Arrange](s, w, r)
	if cmd.Caller, cmd.Book = callerOf(r), IDIn(r, "uuid"); err != nil {
		return err
	}
	return replyWith(w, r, http.StatusOK)(cmd.Run(r.Context(), s))
}

func (s *Service) putPage(w http.ResponseWriter, r *http.Request) error {
	cmd, err := decode[struct {
		SavePage
		Body *string `json:"body"`
	}](s, w, r)
	if err != nil {
		return err
	} else if cmd.Body == nil {
		return fault.New(fault.Invalid, "Give the page's text as 'body'.")
	}
	cmd.Caller, cmd.Book, cmd.Key, cmd.SavePage.Body = callerOf(r), IDIn(r, "uuid"), IDIn(r, "key"), *cmd.Body
	saved, err := cmd.Run(r.Context(), s)
	if len(saved.Conflicts) > 0 {
		return httpkit.ReplyUnless(err, w, http.StatusConflict, saved)
	}
	return httpkit.ReplyUnless(err, w, http.StatusOK, saved)
}

func (s *Service) deletePage(w http.ResponseWriter, r *http.Request) error {
	cmd := RevertPage{callerOf(r), IDIn(r, "uuid"), IDIn(r, "key"), httpkit.Query(r, "revision"), httpkit.Truthy(httpkit.Query(r, "original"))}
	return httpkit.StatusUnless(cmd.Run(r.Context(), s), w, http.StatusNoContent)
}

func (s *Service) postPicture(w http.ResponseWriter, r *http.Request) error {
	data, err := httpkit.Body(w, r, s.Publishing.Limits.Body)
	if err != nil {
		return err
	}
	id, err := AddPicture{callerOf(r), IDIn(r, "uuid"), httpkit.Query(r, "name"), data}.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusCreated, map[string]string{"src": "/resources/" + id})
}

// getPicture leads on to a picture that the draft does not have, since it may have been published meanwhile.
func (s *Service) getPicture(w http.ResponseWriter, r *http.Request) error {
	b, err := s.Open(r.Context(), callerOf(r), IDIn(r, "uuid"))
	if err != nil {
		return err
	}
	id := httpkit.Var(r, "sha1")
	picture, data, err := b.Picture(r.Context(), id)
	if fault.Is(err, fault.NotFound) {
		return httpkit.Redirect{Status: http.StatusFound, Location: s.Site.URL(r, "/resources/"+url.PathEscape(id))}
	} else if err == nil {
		httpkit.Sandbox(w)
		httpkit.SendFile(w, r, picture.MediaType, id, bytes.NewReader(data))
	}
	return err
}

func (s *Service) postUpdates(w http.ResponseWriter, r *http.Request) error {
	cmd, err := decode[Merge](s, w, r)
	if cmd.Caller, cmd.Book = callerOf(r), IDIn(r, "uuid"); err != nil {
		return err
	}
	return replyWith(w, r, http.StatusOK)(cmd.Run(r.Context(), s))
}

func (s *Service) postPublication(w http.ResponseWriter, r *http.Request) error {
	cmd, err := decode[Publish](s, w, r)
	if cmd.Caller, cmd.Book = callerOf(r), IDIn(r, "uuid"); err != nil {
		return err
	}
	id, err := cmd.Run(r.Context(), s)
	if err != nil {
		return err
	}
	return s.Publishing.Reply(w, r, id)
}

func (s *Service) getSuggestions(w http.ResponseWriter, r *http.Request) (err error) {
	var book uuid.UUID
	if text := httpkit.Query(r, "book"); text != "" {
		if book, err = ident.ParseUUID(text); err != nil {
			return err
		}
	}
	found, err := s.Suggestions(r.Context(), callerOf(r), book)
	return httpkit.ReplyUnless(err, w, http.StatusOK, httpkit.List(found))
}

func (s *Service) postSuggestion(w http.ResponseWriter, r *http.Request) error {
	cmd, err := decode[Suggest](s, w, r)
	if cmd.Caller = callerOf(r); err != nil {
		return err
	}
	made, err := cmd.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusCreated, made)
}

func (s *Service) postDecision(w http.ResponseWriter, r *http.Request) error {
	cmd, err := decode[Decide](s, w, r)
	if cmd.Caller, cmd.ID = callerOf(r), IDIn(r, "uuid"); err != nil {
		return err
	}
	decided, err := cmd.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusOK, decided)
}

func (s *Service) getErrata(w http.ResponseWriter, r *http.Request) error {
	errata, err := s.Errata(r.Context(), callerOf(r), IDIn(r, "uuid"))
	return httpkit.ReplyUnless(err, w, http.StatusOK, httpkit.List(errata))
}
