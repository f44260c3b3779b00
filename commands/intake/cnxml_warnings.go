package intake

import (
	"fmt"
	"slices"
	"strings"

	"pressmark/internal/format/cnxml"
)

// maxPlaces bounds the places that one warning names.
const maxPlaces = 10

// repeatedWarnings gives each cause once, with its places, as a textbook may
// have one cause in hundreds of places, which would hide all others.
type repeatedWarnings struct {
	causes []string // in the order in which they came up
	places map[string][]string
	counts map[string]int
}

// add takes the line 0 for a whole file.
func (w *repeatedWarnings) add(file string, line int, cause string) {
	if w.counts[cause] == 0 && len(w.causes) > maxWarnings {
		return
	}
	if w.places == nil {
		w.places, w.counts = map[string][]string{}, map[string]int{}
	}
	if line > 0 {
		file = fmt.Sprintf("%s, line %d", file, line)
	}
	if slices.Contains(w.places[cause], file) {
		return
	}
	if w.counts[cause]++; w.counts[cause] == 1 {
		w.causes = append(w.causes, cause)
	}
	if len(w.places[cause]) < maxPlaces {
		w.places[cause] = append(w.places[cause], file)
	}
}

func (w *repeatedWarnings) addLosses(file string, losses []cnxml.Loss) {
	for _, loss := range losses {
		w.add(file, loss.Line, loss.What)
	}
}

func (w *repeatedWarnings) report(r *reading) {
	for _, cause := range w.causes {
		places, also := w.places[cause], ""
		if len(places) > 1 {
			also = ". Also in " + strings.Join(places[1:], "; ")
		}
		if more := w.counts[cause] - len(places); more > 0 {
			also += fmt.Sprintf("; and %d more", more)
		}
		r.warn(places[0], "%s%s", cause, also)
	}
}
