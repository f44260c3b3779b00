package public

import (
	"fmt"
	"net/http"
	"strings"

	"pressmark/domain/content"
	"pressmark/readapi/wire"
)

type citation struct{ Text, BibTeX string }

var forTeX = strings.NewReplacer(`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`, "~", `\~{}`, "^", `\^{}`)

// cite names a version, or a part of it that has its own authors.
func (s *Site) cite(r *http.Request, v content.Published, own content.Metadata, part, path string) citation {
	address, year := s.Renderer.Site.ReaderURL(r, path), v.Revised.UTC().Year()
	if part != "" {
		part = "“" + part + "”"
	}
	text := joinNonEmpty(". ", strings.TrimSuffix(byline(own), "."), joinNonEmpty(", in ", part, v.Metadata.Title)+", version "+v.Version.String(), fmt.Sprintf("%s, %d", s.Renderer.Name, year), address)
	return citation{text, fmt.Sprintf("@book{%s-%d,\n  author = {%s},\n  title = {%s},\n  version = {%s},\n  publisher = {%s},\n  year = {%d},\n  url = {%s}\n}",
		wire.RootSlug(v.Metadata.Title), year, forTeX.Replace(strings.Join(names(own.Credits[content.Author]), " and ")),
		forTeX.Replace(v.Metadata.Title), v.Version, forTeX.Replace(s.Renderer.Name), year, address)}
}
