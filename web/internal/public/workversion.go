package public

import (
	"cmp"
	"context"
	"net/http"
	"strconv"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/imprint"
	"pressmark/domain/publication"
	"pressmark/domain/record"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
	"pressmark/web/internal/citation"
	"pressmark/web/internal/layout"
)

// workVersion is one version of a work, with the details that all its pages show.
type workVersion struct {
	locate.Found
	shelfItem
	Notice     string
	NoticeLink link
	// ToDecide is the upload that waits for the caller, who is a moderator; 0 if there is none.
	ToDecide  int64
	Versions  string
	Citation  *citation.Subject
	Downloads []queries.Download
}

func (s *Site) workVersionOf(r *http.Request, found locate.Found) (work *workVersion, err error) {
	v := found.Version
	work = &workVersion{Found: found, shelfItem: workItem(v.Published), Versions: "/versions/" + v.Ident().String() + previewQuery(found)}
	if work.URL += previewQuery(found); found.Preview != nil { // images are tiled only once they are published
		work.Cover = resource(queries.CoverOf(v.Published))
	}
	work.Notice, work.NoticeLink = noticeOf(found)
	if found.Preview != nil && found.Preview.Publication.State == publication.AwaitingModeration && callerOf(r).Moderates() {
		work.ToDecide = found.Preview.Publication.ID
	}
	work.Citation = s.citeVersion(r, v.Published)
	if found.Preview == nil && !v.Kind.Named() {
		work.Downloads, err = s.Works.Downloads(r.Context(), v)
	}
	for _, d := range work.Downloads {
		if d.Type == archive.PDF && d.Export.File != "" && found.Public() { // else every crawler would have one printed
			work.Citation.PDF = s.Renderer.Site.URL(r, d.Path)
		}
	}
	return work, err
}

const readNewer = "Read it"

func noticeOf(found locate.Found) (string, link) {
	switch v := found.Version; {
	case found.Preview != nil:
		id := strconv.FormatInt(found.Preview.Publication.ID, 10)
		return "This is a preview of publication " + id + ": " + string(found.Preview.Publication.Status()) + ".", link{URL: "/publications/" + id, Label: "Follow it"}
	case v.State.Baking() && !v.Baked():
		return "This book is being baked. Until then it has no numbers and no end matter.", link{}
	case v.Version.Compare(found.Work.Latest) < 0:
		return "There is a newer version, " + found.Work.Latest.String() + ".", link{URL: "/contents/" + v.UUID.String(), Label: readNewer}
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

// managed is the work, unless this is a preview of one that may not be published yet.
func (work *workVersion) managed() uuid.UUID {
	if work.Preview != nil {
		return uuid.Nil
	}
	return work.Work.UUID
}

// Direction is the page progression, ltr or rtl.
func (work *workVersion) Direction() string { return cmp.Or(work.Version.Metadata.Progression, "ltr") }

// Facts describes the version.
func (work *workVersion) Facts() facts {
	f := metadataFacts(work.Version.Metadata)
	f.link("Version", fixedURL(work.Versions), work.Version.Version.String()+", "+layout.Day(work.Version.Revised))
	if work.Preview != nil || work.Work.Latest.IsZero() {
		return f
	}
	if work.Work.Kind == content.Book {
		f.link("Library", fixedURL(wire.TitlePage(work.Work.UUID)), "Formats and accessibility")
	}
	if id := imprint.RecordFor(work.Version.Work); id != "" {
		f.link("Catalogue", fixedURL(wire.RecordPage(id)), "Its record")
	}
	return f
}

func callerOf(r *http.Request) access.Caller { return access.CallerOf(r.Context()) }

func canSee(ctx context.Context, standing access.Standing) bool {
	return access.Decide(access.CallerOf(ctx), standing).Visible()
}

func clearance(ctx context.Context) record.Secrecy { return record.Clearance(access.CallerOf(ctx)) }
