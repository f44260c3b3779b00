package queries

import (
	"context"
	"net/url"

	formats "pressmark/domain/archive"
	"pressmark/projections/archive"
	"pressmark/readapi/wire"
)

var formatLabels = map[formats.Format]struct{ name, mediaType, details string }{
	formats.PDF:  {"PDF", "application/pdf", "For printing and for reading offline."},
	formats.EPUB: {"EPUB", "application/epub+zip", "For e-readers and reading apps."},
	formats.Zip:  {"Offline ZIP", "application/zip", "Web pages that read offline: unpack it and open index.html."},
}

// Download is an export of a version, built or not.
type Download struct {
	Format   string  `json:"format"`
	Filename string  `json:"filename"`
	Size     int64   `json:"size"`
	State    string  `json:"state"`
	Created  *string `json:"created"`
	Details  string  `json:"details"`
	Path     string  `json:"path"`
	Reason   string  `json:"reason,omitempty"`
	Failed   bool    `json:"-"`

	Type      formats.Format `json:"-"`
	MediaType string         `json:"-"`
	Export    archive.Export `json:"-"` // zero until a build has ended
}

// Downloads lists a version's exports in every format that it can have. It orders no build.
func (w Works) Downloads(ctx context.Context, v archive.Version) ([]Download, error) {
	exports, err := w.Archive.Exports(ctx, v.Ident())
	list := []Download{}
	for _, format := range formats.Formats(v.Kind) {
		export, label := exports[format], formatLabels[format]
		d := Download{Format: label.name, Details: label.details, Type: format, MediaType: label.mediaType, Export: export}
		d.Filename = wire.ExportName(v.Metadata.Title, v.Version, format)
		d.Path = "/exports/" + v.Ident().String() + "." + string(format) + "/" + url.PathEscape(d.Filename)
		switch d.State = "missing"; {
		case export.File != "":
			d.State, d.Size, d.Created = "good", export.Size, new(wire.OffsetTime(export.Created))
		case export.Problem != "":
			d.Reason, d.Failed = export.Problem, true
		case v.State.Baking():
			d.Reason = "The book is being baked."
		default:
			d.Reason = "It is being built."
		}
		list = append(list, d)
	}
	return list, err
}
