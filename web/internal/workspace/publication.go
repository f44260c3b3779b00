package workspace

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/http/httpkit"
	archivemodel "pressmark/projections/archive"
)

// publicationPage is the page on which people follow an upload.
type publicationPage struct {
	*upload
	Names    nameCache
	Badge    badge
	Timeline []timelineEntry
	// Next is what has yet to happen; empty if nothing has.
	Next     string
	Problems []problem
	People   []creditedPerson
	Bakes    []archivemodel.Entry
	// Asked is set if the caller has something to answer.
	Asked bool
}

// problem is a reason for a refusal, with its location and advice.
type problem struct{ Message, Work, File, Place, Value, Advice string }

// creditedPerson is a credited person, and how far their answers have come.
type creditedPerson struct {
	User  string
	Roles []string
	Badge badge
}

func (ws *Pages) showPublication(r *http.Request, _ *form) (string, any, error) {
	id, err := httpkit.ID(r, "publication")
	if err != nil {
		return "", nil, err
	}
	u, err := ws.visibleUpload(r, id)
	if err != nil {
		return "", nil, err
	}
	page := &publicationPage{upload: u, Names: ws.nameCache(r), Problems: u.problems(), People: u.creditedPeople()}
	page.Asked = !u.State.Final() && len(u.unaccepted(access.CallerOf(r.Context()).User)) > 0
	if page.Bakes, err = ws.Works.Archive.Entries(r.Context(), u.release.ToBake); err != nil {
		return "", nil, err
	}
	page.Badge, page.Next = page.progress()
	page.Timeline, err = ws.timeline(r.Context(), u, page.Names)
	return u.Submission.Title(), page, err
}

func (f *publicationPage) progress() (b badge, next string) {
	baking := func(e archivemodel.Entry) bool { return e.Version.State.Baking() && !e.Version.Baked() }
	failed := func(e archivemodel.Entry) bool { return e.Version.State == archive.Errored && !e.Version.Baked() }
	switch b = badges[f.State]; {
	case f.State == publication.AwaitingAcceptance:
		return b, "Waiting for " + strings.Join(f.awaited(), ", ") + " to accept"
	case f.State == publication.AwaitingModeration:
		return b, "Waiting for a moderator"
	case !f.State.Final():
		return b, b.Label
	case f.State == publication.Done && f.Trial:
		return badge{"Trial passed", good}, ""
	case slices.ContainsFunc(f.Bakes, baking):
		return badge{"Being baked", waiting}, "Baking: numbering, and building the end matter"
	case slices.ContainsFunc(f.Bakes, failed):
		return badge{"Not baked", bad}, ""
	}
	return b, ""
}

func (f *publicationPage) awaited() (people []string) {
	for _, p := range f.People {
		if p.Badge.Tone != good {
			people = append(people, f.Names.Of(p.User))
		}
	}
	return people
}

func (u *upload) problems() (listed []problem) {
	titles := map[string]string{}
	for _, work := range u.Submission.Works {
		titles[work.UUID.String()] = work.Metadata.Title
	}
	for _, p := range slices.Concat(u.Submission.Problems, u.Problems) {
		one := problem{Message: p.Message, Work: titles[p.Work.String()], File: p.File, Advice: advice[p.Type]}
		if place := cmp.Or(p.Fields["xpath"], p.Fields["key"]); place != nil {
			one.Place = fmt.Sprint(place)
		}
		if target, ok := p.Fields["value"].(string); ok && !strings.Contains(p.Message, target) {
			one.Value = target
		}
		listed = append(listed, one)
	}
	return listed
}

// askedOf lists a user's requests. A refused upload asks nothing.
func (u *upload) askedOf(user string) []rights.Request {
	if u.State == publication.Refused {
		return nil
	}
	return slices.DeleteFunc(rights.Requests(u.Submission.Works...), func(r rights.Request) bool { return r.User != user })
}

// unaccepted lists what a user has not accepted.
func (u *upload) unaccepted(user string) []rights.Request {
	return u.register.Unaccepted(u.askedOf(user))
}

func (u *upload) creditedPeople() (people []creditedPerson) {
	for _, user := range u.Submission.People() {
		asked := u.askedOf(user)
		p := creditedPerson{User: user, Badge: u.answerTo(asked)}
		for _, request := range asked {
			if request.Role != "" && !slices.Contains(p.Roles, string(request.Role)) {
				p.Roles = append(p.Roles, string(request.Role))
			}
		}
		if len(asked) > 0 {
			people = append(people, p)
		}
	}
	return people
}

var accepted, declined, unanswered = badge{"Accepted", good}, badge{"Declined", bad}, badge{"No answer yet", waiting}

func (u *upload) answerTo(requests []rights.Request) badge {
	all := accepted
	for _, request := range u.register.Unaccepted(requests) {
		if all = unanswered; u.register.AnswerTo(request) != nil {
			return declined
		}
	}
	return all
}
