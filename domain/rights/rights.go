package rights

import (
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/internal/fault"
)

// Publish is the only permission.
const Publish = "publish"

// Work is all that is recorded about the rights in one id.
type Work struct {
	UUID       uuid.UUID
	LicenseURL string
	Publishers []string // sorted
	// Inherited are the publishers of the book or title that the work is a part of.
	Inherited []string
	Answers   []Answer // sorted by user, then role
}

// Register holds the works that are known, among those that were asked for.
type Register map[uuid.UUID]Work

// ErrNoSuch is the error for an id that is neither reserved nor claimed.
func ErrNoSuch(id uuid.UUID) error {
	return fault.New(fault.NotFound, "No work has the id %s.", id)
}

// MayPublish reports whether the id is unused, or the user has permission.
func (r Register) MayPublish(user string, id uuid.UUID) bool {
	work, known := r[id]
	return !known || slices.Contains(work.Publishers, user) || slices.Contains(work.Inherited, user)
}

// MayManage reports whether the caller may change a known work's access level and its colleagues.
func (r Register) MayManage(caller access.Caller, id uuid.UUID) bool {
	_, known := r[id]
	return known && (caller.Moderates() || caller.Trusted() || r.MayPublish(caller.User, id))
}

// CheckManages is MayManage as an error.
func (r Register) CheckManages(caller access.Caller, id uuid.UUID) error {
	if _, known := r[id]; !known {
		return ErrNoSuch(id)
	}
	if !r.MayManage(caller, id) {
		return fault.New(fault.Forbidden, "Only someone who may publish this work, or a moderator, may manage it.")
	}
	return nil
}

// Publishers lists who may publish each work.
func (r Register) Publishers() map[uuid.UUID][]string {
	publishers := make(map[uuid.UUID][]string, len(r))
	for id, work := range r {
		publishers[id] = slices.Concat(work.Publishers, work.Inherited)
	}
	return publishers
}

// Forbidden lists the ids that the user may not publish.
func (r Register) Forbidden(user string, ids []uuid.UUID) []uuid.UUID {
	return slices.DeleteFunc(slices.Clone(ids), func(id uuid.UUID) bool { return r.MayPublish(user, id) })
}

// Mislicensed lists the works whose licence is not the one set for their id.
func (r Register) Mislicensed(works []content.Work) []content.Work {
	return slices.DeleteFunc(slices.Clone(works), func(work content.Work) bool {
		set := r[work.UUID].LicenseURL
		return set == "" || set == work.Metadata.License.URL
	})
}

// AnswerTo returns what was said to a request, or nil.
func (r Register) AnswerTo(request Request) *bool {
	for _, answer := range r[request.Work].Answers {
		if answer.Request == request {
			return answer.Accepted
		}
	}
	return nil
}

// Unaccepted lists the requests that are unanswered or declined.
func (r Register) Unaccepted(requests []Request) []Request {
	return slices.DeleteFunc(slices.Clone(requests), func(request Request) bool {
		accepted := r.AnswerTo(request)
		return accepted != nil && *accepted
	})
}

// Requests lists what the people credited in these works must accept. Nobody
// else is waited for, whatever was asked of them for an earlier version.
func Requests(works ...content.Work) []Request {
	var requests []Request
	for _, work := range works {
		for _, user := range work.Metadata.Users() {
			requests = append(requests, Request{Work: work.UUID, User: user})
			for _, role := range content.Roles() {
				if slices.ContainsFunc(work.Metadata.Credits[role], func(p content.Person) bool { return p.User == user }) {
					requests = append(requests, Request{Work: work.UUID, User: user, Role: role})
				}
			}
		}
	}
	return requests
}

// Topic is one of the two things that people accept.
type Topic bool

// The topics.
const (
	License Topic = false
	Roles   Topic = true
)

// Topic tells what the request is about.
func (r Request) Topic() Topic { return r.Role != "" }

// AskedOf picks one user's requests on one topic.
func AskedOf(requests []Request, user string, topic Topic) []Request {
	return slices.DeleteFunc(slices.Clone(requests), func(r Request) bool { return r.User != user || r.Topic() != topic })
}

// Open authorises a caller to change a work's lists, reserving the id if it is unused.
// Only a trusted key may do that, or touch a work that is not its user's.
func (r Register) Open(caller access.Caller, id uuid.UUID) ([]event.Event, error) {
	_, known := r[id]
	switch {
	case !known && caller.Trusted():
		return []event.Event{WorkReserved{Work: id}}, nil
	case !known:
		return nil, ErrNoSuch(id)
	case caller.Trusted() || r.MayPublish(caller.User, id):
		return nil, nil
	}
	return nil, fault.New(fault.Forbidden, "Only someone with permission to publish %s may change its lists.", id)
}

// CheckActsFor refuses a caller who may not read or give a user's answers.
func CheckActsFor(caller access.Caller, user string) error {
	if !caller.ActsFor(user) {
		return fault.New(fault.Forbidden, "Only %q or a trusted key may answer for them.", user)
	}
	return nil
}

// Record records the answers that a caller gives. Anyone who may change the lists
// may ask others, but answers only as themself.
func Record(caller access.Caller, answers []Answer) ([]event.Event, error) {
	for _, answer := range answers {
		if err := CheckActsFor(caller, answer.User); err != nil && answer.Accepted != nil {
			return nil, err
		}
	}
	if len(answers) == 0 {
		return nil, nil
	}
	return []event.Event{RequestsAnswered{Answers: answers}}, nil
}

// ChooseLicense sets a work's licence. Changing it resets the answers
// given to the old one.
func (r Register) ChooseLicense(id uuid.UUID, url string) ([]event.Event, error) {
	work := r[id]
	switch {
	case url == "" && work.LicenseURL == "":
		return nil, fault.New(fault.Invalid, "license_url is required")
	case !content.Publishable(url):
		return nil, fault.New(fault.Invalid, "invalid license_url %q", url)
	case url == work.LicenseURL:
		return nil, nil
	}
	events := []event.Event{LicenseChosen{Work: id, URL: url}}
	var reset RequestsAnswered
	for _, answer := range work.Answers {
		if work.LicenseURL != "" && answer.Topic() == License && answer.Accepted != nil {
			reset.Answers = append(reset.Answers, Answer{Request: answer.Request})
		}
	}
	if len(reset.Answers) > 0 {
		events = append(events, reset)
	}
	return events, nil
}
