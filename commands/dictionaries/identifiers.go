package dictionaries

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"pressmark/domain/dictionary"
	"pressmark/internal/platform/blob"
	"pressmark/internal/text/translit"
)

// derivedMark starts an id that was made from a headword, for an entry that has none.
const derivedMark = "_"

const maxID = 200

type digest = [sha256.Size]byte

func digestOf(e dictionary.Entry) digest {
	return sha256.Sum256([]byte(e.Headwords[0].Word + "\n" + e.HTML))
}

// identifiers gives articles and headwords ids that are unique and fit a path.
type identifiers struct {
	articles  map[string]bool
	headwords map[string]string // to the id of their article
	counts    map[string]int    // how far each repeated id has been numbered
	// kept has the earlier id of each entry that is unchanged since the last edition.
	kept     map[digest]string
	reserved map[string]bool
}

// newIdentifiers makes a first pass if the last edition had to number entries of one
// headword: else removing the first of them would give its id to the second.
func (r *reading) newIdentifiers() (*identifiers, error) {
	ids := &identifiers{
		articles: map[string]bool{}, headwords: map[string]string{}, counts: map[string]int{}, kept: map[digest]string{}, reserved: map[string]bool{},
	}
	earlier, err := r.derivedIDs()
	if err != nil || len(earlier) == 0 {
		return ids, err
	}
	return ids, r.eachEntry(func(e dictionary.Entry, _ int) error {
		if id := earlier[digestOf(e)]; id != "" && e.ID == "" {
			ids.kept[digestOf(e)], ids.reserved[id] = id, true
		}
		return nil
	})
}

func (r *reading) derivedIDs() (map[digest]string, error) {
	if r.head == nil {
		return nil, nil
	}
	body, err := r.Blobs().Open(r.Context(), r.head.Body)
	if errors.Is(err, blob.ErrPurged) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer body.Close()
	ids := map[digest]string{}
	for e, err := range dictionary.Entries(body) {
		if err = cmp.Or(err, r.holdHeadwords(e)); err != nil {
			return nil, err
		}
		if strings.HasPrefix(e.ID, derivedMark) && ids[digestOf(e)] == "" {
			ids[digestOf(e)] = e.ID
		}
	}
	return ids, nil
}

// assign reports whether an id that the file gave had to be changed.
func (ids *identifiers) assign(e *dictionary.Entry, language translit.Language) (repeated bool) {
	stated := pathSafe(e.ID)
	switch {
	case e.HTML == "":
		e.ID = stated
	case stated != "":
		e.ID = ids.unused(stated, ids.isArticle)
	case ids.kept[digestOf(*e)] != "" && !ids.articles[ids.kept[digestOf(*e)]]:
		e.ID = ids.kept[digestOf(*e)]
	default:
		e.ID = ids.unused(derivedMark+nameOf(e.Headwords[0], language), func(id string) bool { return ids.articles[id] || ids.reserved[id] })
	}
	ids.articles[e.ID] = ids.articles[e.ID] || e.HTML != ""
	for i := range e.Headwords {
		h := &e.Headwords[i]
		if h.ID = pathSafe(h.ID); h.ID == "" && i == 0 || h.ID == stated && i == 0 && e.HTML != "" {
			h.ID = e.ID
		} else if h.ID == "" {
			h.ID = e.ID + derivedMark + nameOf(*h, language)
		}
		h.ID = ids.unused(h.ID, ids.isHeadword)
		ids.headwords[h.ID] = e.ID
	}
	return stated != "" && e.ID != stated
}

func (ids *identifiers) isArticle(id string) bool  { return ids.articles[id] }
func (ids *identifiers) isHeadword(id string) bool { return ids.headwords[id] != "" }

func (ids *identifiers) unused(wanted string, taken func(string) bool) string {
	id := wanted
	for taken(id) {
		ids.counts[wanted]++
		id = wanted + "-" + strconv.Itoa(ids.counts[wanted]+1)
	}
	return id
}

// articleOf follows a record that is itself only a headword of another.
func (ids *identifiers) articleOf(id string) (string, bool) {
	const maxHops = 10
	for range maxHops {
		if ids.articles[id] {
			return id, true
		}
		id = ids.headwords[id]
	}
	return "", false
}

func nameOf(h dictionary.Headword, language translit.Language) string {
	name := pathSafe(h.Word)
	if language.HasSchemes() {
		name = pathSafe(translit.Read(h.Word, translit.ISO, translit.Sanskrit).Letters())
	}
	if h.Homonym > 0 {
		name += "." + strconv.Itoa(h.Homonym)
	}
	return name
}

// pathSafe writes all but letters, digits, "-", "_" and inner dots as "~" and hex.
func pathSafe(id string) string {
	var safe strings.Builder
	for i, c := range []byte(strings.TrimSpace(id)) {
		if c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9' || c == '-' || c == '_' || c == '.' && i > 0 {
			safe.WriteByte(c)
		} else {
			fmt.Fprintf(&safe, "~%02x", c)
		}
	}
	return safe.String()[:min(safe.Len(), maxID)]
}
