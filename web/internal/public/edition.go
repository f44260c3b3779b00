package public

import (
	"cmp"
	"net/http"
	"strconv"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/imprint"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
	"pressmark/web/internal/layout"
)

// edition is one version of a work, with what each of its pages says about it.
type edition struct {
	locate.Found
	card
	Notice    string
	Onward    link // from the notice
	Versions  string
	Citation  citation
	Downloads []queries.Download
}

func (s *Site) editionOf(r *http.Request, found locate.Found) (e *edition, err error) {
	v := found.Version
	e = &edition{Found: found, card: cardOf(v.Published), Versions: "/versions/" + v.Ident().String() + previewQuery(found)}
	e.URL += previewQuery(found)
	e.Notice, e.Onward = noticeOf(found)
	e.Citation = s.cite(r, v.Published, v.Metadata, "", "/contents/"+v.Ident().String())
	if found.Preview == nil && !v.Kind.Named() {
		e.Downloads, err = s.Works.Downloads(r.Context(), v)
	}
	return e, err
}

func noticeOf(found locate.Found) (string, link) {
	switch v := found.Version; {
	case found.Preview != nil:
		id := strconv.FormatInt(found.Preview.Publication.ID, 10)
		return "This is a preview of publication " + id + ": " + string(found.Preview.Publication.State) + ".", link{URL: "/publications/" + id, Label: "Follow it"}
	case v.State.Baking() && !v.Baked():
		return "This book is being baked. Until then it has no numbers and no end matter.", link{}
	case v.Version.Compare(found.Work.Latest) < 0:
		return "There is a newer version, " + found.Work.Latest.String() + ".", link{URL: "/contents/" + v.UUID.String(), Label: "Read it"}
	case v.State == archive.Errored && !v.Baked():
		return "This version could not be baked, so it has no numbers and no end matter: " + v.Problem, link{}
	}
	return "", link{}
}

// previewQuery keeps a reader within the one publication that they began with.
func previewQuery(found locate.Found) string {
	if found.Preview == nil {
		return ""
	}
	return "?publication=" + strconv.FormatInt(found.Preview.Publication.ID, 10)
}

// Direction is that in which the pages follow each other.
func (e *edition) Direction() string { return cmp.Or(e.Version.Metadata.Progression, "ltr") }

// Facts describes the edition.
func (e *edition) Facts() facts {
	f := described(e.Version.Metadata)
	f.link("Version", to(e.Versions), e.Version.Version.String()+", "+layout.Day(e.Version.Revised))
	if e.Preview != nil || e.Work.Latest.IsZero() {
		return f
	}
	if e.Work.Kind == content.Book {
		f.link("Library", to(wire.TitlePage(e.Work.UUID)), "Formats and accessibility")
	}
	if id := imprint.RecordOf(e.Work.Kind, e.Work.UUID); id != "" {
		f.link("Catalogue", to(wire.RecordPage(id)), "Its record")
	}
	return f
}
