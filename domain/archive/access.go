package archive

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
)

// Named is a work as a message names it.
type Named struct {
	UUID  uuid.UUID
	Title string
}

func (n Named) String() string { return fmt.Sprintf("“%s” (%s)", n.Title, n.UUID) }

// Exposure is what the rules of access levels need to know of a work.
type Exposure struct {
	Family Family
	// Whole is the work that this one is a part of, unless that was purged.
	Whole *Named
	// Obstacles would leave a restricted page in an open book: to restricting, the open books
	// that hold a member; to opening, the restricted pages that the work holds and that are no members.
	Obstacles []Named
}

// ChangeAccess opens or restricts a work with its parts.
func ChangeAccess(x Exposure, level access.Level) ([]event.Event, error) {
	changing := slices.DeleteFunc(slices.Clone(x.Family), func(m Member) bool { return m.Standing.Level == level })
	switch {
	case len(changing) == 0:
		return nil, nil
	case x.Whole != nil:
		return nil, fault.New(fault.Conflict, "This is a part of %s, and shares its access. Open or restrict that instead.", x.Whole)
	case len(x.Obstacles) > 0 && level == access.Restricted:
		return nil, fault.New(fault.Conflict, "An open book cannot hold a restricted page, so first restrict what holds the same pages: %s.", listOf(x.Obstacles))
	case len(x.Obstacles) > 0:
		return nil, fault.New(fault.Conflict, "An open book cannot hold a restricted page, so first open what this book takes from elsewhere: %s.", listOf(x.Obstacles))
	}
	return []event.Event{AccessChanged{Work: x.Family[0].UUID, Works: changing.UUIDs(), Access: level}}, nil
}

func listOf(works []Named) string {
	const most = 10
	var names []string
	for _, work := range works[:min(len(works), most)] {
		names = append(names, work.String())
	}
	if len(works) > most {
		names = append(names, fmt.Sprintf("and %d more", len(works)-most))
	}
	return strings.Join(names, ", ")
}

// OtherAccess refuses an upload that states another level than its work has.
func OtherAccess(work uuid.UUID, stated, actual access.Level) publication.Problem {
	command := map[access.Level]string{access.Open: "open", access.Restricted: "restrict"}[stated]
	detail := fmt.Sprintf("'%s' is %s, and an upload does not change that. Leave the access out, "+
		"or first change it at /workspace/works/%[1]s or with “pressmark work %[3]s %[1]s”.", work, actual, command)
	return publication.InvalidMetadata("access", string(stated), detail)
}

// levels gives each uploaded work its access level. A published work keeps its own. A new
// part takes that of its whole, and any other new work the submission's.
func levels(s publication.Submission, heads map[uuid.UUID]Head) map[uuid.UUID]access.Level {
	wholes, levels := Wholes(s.Works), make(map[uuid.UUID]access.Level, len(s.Works))
	for _, work := range s.Works {
		levels[work.UUID] = cmp.Or(heads[work.UUID].Access, heads[wholes[work.UUID]].Access, s.Access)
	}
	return levels
}

// accessConflicts checks a submission against the levels that its works and their pages have now.
func accessConflicts(s publication.Submission, heads map[uuid.UUID]Head) (problems []publication.Problem) {
	levels := levels(s, heads)
	for _, work := range s.Works {
		if level := levels[work.UUID]; level != s.Access && !s.AccessUnstated {
			problems = append(problems, OtherAccess(cmp.Or(titleOf(work), work.UUID), s.Access, level).In(work.UUID, ""))
			continue
		}
		for page := range content.Leaves(work.Contents) {
			if levels[work.UUID] == access.Open && cmp.Or(levels[page.UUID], heads[page.UUID].Access) == access.Restricted {
				problem := publication.InvalidPointer(page.Ident().String(), true, true)
				problem.Message += "\nAn open book cannot hold a restricted page."
				problems = append(problems, problem.In(work.UUID, ""))
			}
		}
	}
	return problems
}
