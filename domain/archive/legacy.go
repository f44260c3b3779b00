package archive

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
)

// LegacyID is an id of CNX's first repository, such as m123 or col123. Each kind counts by itself.
type LegacyID struct {
	Kind   content.Kind
	Number int64
}

// Nine digits leave room for the ids that are counted on from the highest.
var statedLegacyID = regexp.MustCompile(`^(m|col)([1-9]\d{0,8})$`)

// ParseLegacyID reads an id that a work can keep. One with a leading zero is
// none: each new repository numbers its modules from m00001.
func ParseLegacyID(text string) (id LegacyID, ok bool) {
	match := statedLegacyID.FindStringSubmatch(strings.ToLower(text))
	if match == nil {
		return id, false
	}
	if id.Kind = content.Page; match[1] == "col" {
		id.Kind = content.Book
	}
	id.Number, _ = strconv.ParseInt(match[2], 10, 64) // the pattern has checked it
	return id, true
}

// StatedLegacyIDs lists the legacy ids that works ask for.
func StatedLegacyIDs(works []content.Work) (ids []LegacyID) {
	for _, work := range works {
		if work.StatedLegacyID != 0 {
			ids = append(ids, LegacyID{work.Kind, work.StatedLegacyID})
		}
	}
	return ids
}

// grantLegacyIDs gives new works the free ids that they state, before any other is counted.
func (c *commit) grantLegacyIDs(owners map[LegacyID]uuid.UUID) {
	c.granted = map[uuid.UUID]int64{}
	given := map[LegacyID]bool{}
	for _, work := range c.submission.Works {
		id := LegacyID{work.Kind, work.StatedLegacyID}
		if id.Number != 0 && c.heads[work.UUID].LegacyID == 0 && owners[id] == uuid.Nil && !given[id] {
			c.granted[work.UUID], given[id] = id.Number, true
			c.legacyIDs[id.Kind] = max(c.legacyIDs[id.Kind], id.Number)
		}
	}
}
