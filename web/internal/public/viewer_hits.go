package public

import (
	"html/template"
	"net/http"
	"strconv"
	"strings"

	"pressmark/internal/http/httpkit"
	"pressmark/projections/periodicals"
	"pressmark/readapi/wire"
)

// atHit is the address of a scanned page that opens at one of the hits on it.
func atHit(page, query string, h periodicals.Hit) string {
	return page + queryURL("?q=")(query) + "&at=" + strconv.Itoa(h.Start) + "#" + wire.MatchID
}

// openAtHit marks just the hits in the page's text, if the request comes from atHit, and names the one that was chosen.
func (v *viewer) openAtHit(r *http.Request, text string, found []periodicals.Hit) {
	var marked strings.Builder
	chosen, done, id := httpkit.Number(r, "at", 0, -1), 0, ` id="`+wire.MatchID+`"`
	for _, h := range found {
		end := h.Start + len(h.Match)
		if h.Page != v.Number || end > len(text) || text[h.Start:end] != h.Match { // else a new version has come
			continue
		}
		start, tag := max(h.Start, done), "<mark>" // two phrases may overlap
		if h.Start == chosen {
			tag = "<mark" + id + ">"
		}
		marked.WriteString(string(escaped(text[done:start])) + tag + string(escaped(text[start:end])) + "</mark>")
		done = end
	}
	if strings.Contains(marked.String(), id) {
		v.Text = template.HTML("<p>" + strings.ReplaceAll(strings.TrimSpace(marked.String()+string(escaped(text[done:]))), "\n", "</p><p>") + "</p>")
	}
}
