package volumes

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/outline"
	"pressmark/domain/record"
	"pressmark/domain/scan"
	"pressmark/internal/fault"
	"pressmark/internal/text/ewts"
	"pressmark/projections/catalog"
	"pressmark/readapi/iiif"
)

// Manifest implements iiif.Source: all volumes of a W, one after the other.
func (s Source) Manifest(ctx context.Context, qname string) (m iiif.Manifest, err error) {
	id, err := record.ParseTyped(qname, record.ImageInstance)
	if err != nil {
		return m, fault.New(fault.NotFound, "%w", err)
	}
	w, shown, err := s.load(ctx, id)
	if err != nil {
		return m, err
	}
	m = iiif.Manifest{Unbound: true, About: iiif.About{
		Label: cmp.Or(Readable(w.Title.Text, w.Title.Lang), qname), Verdict: access.Decide(access.CallerOf(ctx), w.Standing),
		Metadata: []iiif.Field{{Label: "record", Value: id.QName()}}, SeeAlso: []iiif.Link{{Path: "/" + id.QName(), MediaType: "text/turtle"}},
	}}
	if !m.Verdict.Visible() {
		return m, nil
	}
	b := bind(&m, w, shown)
	if len(m.Canvases) == 0 {
		return m, fault.New(fault.NotFound, "%s has no synced scans.", qname)
	}
	contents, err := s.Records.Contents(ctx, id)
	if verdict := access.Decide(access.CallerOf(ctx), contents.Standing); verdict.Visible() && len(contents.Parts) > 0 {
		m.Ranges, m.Verdict = b.ranges(contents.Parts), min(m.Verdict, verdict)
	}
	return m, err
}

// Readable shows Wylie in Tibetan script.
func Readable(text, lang string) string {
	if strings.HasSuffix(lang, "-x-ewts") {
		return ewts.ToUnicode(text)
	}
	return text
}

// binding knows the canvas of each image.
type binding struct {
	scans   record.ID
	volumes []boundVolume
}

type boundVolume struct{ number, before, pages int }

// bind lays the pages out. Until there is an outline, the volumes are the contents.
func bind(m *iiif.Manifest, w catalog.Scans, shown map[record.ID][]scan.Page) binding {
	b := binding{scans: w.ID}
	for _, v := range w.Volumes {
		b.volumes = append(b.volumes, boundVolume{v.Number, len(m.Canvases), len(shown[v.ID])})
		whole := iiif.Range{ID: string(v.ID), Label: "Volume " + strconv.Itoa(v.Number)}
		for i, page := range shown[v.ID] {
			m.Canvases = append(m.Canvases, iiif.Canvas{
				Label: fmt.Sprintf("Volume %d, image %d", v.Number, i+1), Size: image.Pt(page.Width, page.Height), Image: page.File.SHA1,
			})
			whole.Canvases = append(whole.Canvases, len(m.Canvases))
		}
		problem, _ := scan.Disagreement(v.ID, v.Pages, len(shown[v.ID]))
		m.Ranges, m.Metadata = append(m.Ranges, whole), append(m.Metadata, iiif.Field{Label: "warning", Value: problem})
	}
	return b
}

func (b binding) ranges(parts []outline.Part) []iiif.Range {
	ranges := make([]iiif.Range, len(parts))
	for i, part := range parts {
		id, _ := record.IDOf(part.ID)
		ranges[i] = iiif.Range{ID: string(id), Label: string(id), Ranges: b.ranges(part.Parts)}
		if names := slices.Concat(part.Labels, part.Titles); len(names) > 0 {
			ranges[i].Label = Readable(names[0].Value, names[0].Lang)
		}
		for _, at := range part.Locations {
			if scans, named := record.IDOf(at.Scans); !named || scans == b.scans {
				ranges[i].Canvases = append(ranges[i].Canvases, b.canvases(at)...)
			}
		}
	}
	return ranges
}

// canvases takes a location with no images as whole volumes, and one with no
// end, or an end before its start, as its first image.
func (b binding) canvases(at outline.Location) (numbers []int) {
	if at.Volume == 0 && at.Image > 0 {
		at.Volume, at.EndVolume = b.volumes[0].number, b.volumes[0].number
	}
	if at.Volume == at.EndVolume && at.Image > 0 {
		at.EndImage = max(at.EndImage, at.Image)
	}
	for _, v := range b.volumes {
		first, last := 1, v.pages
		if v.number == at.Volume {
			first = max(first, at.Image)
		}
		if v.number == at.EndVolume && at.EndImage > 0 {
			last = min(last, at.EndImage)
		}
		for n := first; n <= last && v.number >= at.Volume && v.number <= at.EndVolume; n++ {
			numbers = append(numbers, v.before+n)
		}
	}
	return numbers
}
