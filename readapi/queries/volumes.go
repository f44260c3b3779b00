package queries

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"slices"
	"strconv"

	"pressmark/domain/access"
	"pressmark/domain/outline"
	"pressmark/domain/record"
	"pressmark/domain/scan"
	"pressmark/internal/fault"
	"pressmark/projections"
	"pressmark/projections/catalog"
	"pressmark/projections/scans"
	"pressmark/readapi/wire"
)

// Volumes reads the catalogue's scanned works. Each is a record of type W.
type Volumes struct {
	Records catalog.Reader
	Pages   scans.Reader
}

// ScannedWork is all volumes of a W, one after the other.
type ScannedWork struct {
	ID    record.ID
	Title string
	// Verdict says whether the caller may see it. If not, the rest is empty.
	Verdict  access.Verdict
	Canvases []Canvas
	Ranges   []Range
	// Warnings names the volumes whose records state another number of pages.
	Warnings []string
	// Language is that of its text, or else of its title.
	Language string

	texts map[int]scans.Text // by page, without their words
}

// Canvas is a page. It is known by its number in the work, from 1.
type Canvas struct {
	Label string      // its number, if empty
	Size  image.Point // in pixels, and never zero
	Image string      // the SHA-1 of a scan of that size; empty for a blank page
	// Text is the media type of the file that its text is from, if there is one.
	Text        string
	MachineRead bool // by this site's OCR
}

// Range is an entry in a table of contents.
type Range struct {
	ID       string // unique in its work
	Label    string
	Canvases []int // by number
	Ranges   []Range
}

// Work lists the pages of a W, with its outline as the table of contents.
func (s Volumes) Work(ctx context.Context, caller access.Caller, qname string) (work ScannedWork, err error) {
	if work.ID, err = record.ParseTyped(qname, record.ImageInstance); err != nil {
		return work, fault.New(fault.NotFound, "%w", err)
	}
	w, shown, err := s.Synced(ctx, work.ID)
	if err != nil {
		return work, err
	}
	if work.Verdict = access.Decide(caller, w.Standing); !work.Verdict.Visible() {
		return work, nil
	}
	work.Title = cmp.Or(wire.Readable(w.Title.Text, w.Title.Lang), qname)
	texts, err := s.Pages.Texts(ctx, work.ID)
	if err != nil {
		return work, err
	}
	work.Language, work.texts = w.Title.Lang, map[int]scans.Text{}
	index := work.addPages(w, shown, projections.ByKey(texts, func(t scans.Text) string { return string(t.Volume) + "/" + t.Filename }))
	if len(work.Canvases) == 0 {
		return work, fault.New(fault.NotFound, "%s has no synced scans.", qname)
	}
	contents, err := s.Records.Contents(ctx, work.ID)
	if verdict := access.Decide(caller, contents.Standing); verdict.Visible() && len(contents.Parts) > 0 {
		work.Ranges, work.Verdict = index.ranges(contents.Parts), min(work.Verdict, verdict)
	}
	return work, err
}

// Cover sums up the scans of a W.
type Cover struct {
	Title string
	Image string // the SHA-1 of the first page
	Pages int
}

// Cover refuses a caller who may not see the scans. It reads no outline.
func (s Volumes) Cover(ctx context.Context, caller access.Caller, id record.ID) (Cover, error) {
	w, shown, err := s.Synced(ctx, id)
	if err = cmp.Or(err, access.Decide(caller, w.Standing).Refusal("scanned volume")); err != nil {
		return Cover{}, err
	}
	cover := Cover{Title: cmp.Or(wire.Readable(w.Title.Text, w.Title.Lang), id.QName())}
	for _, v := range w.Volumes {
		if pages := shown[v.ID]; len(pages) > 0 {
			cover.Image, cover.Pages = cmp.Or(cover.Image, pages[0].File.SHA1), cover.Pages+len(pages)
		}
	}
	return cover, nil
}

// Synced gives a W with the synced pages of each volume. It does not check access.
func (s Volumes) Synced(ctx context.Context, id record.ID) (catalog.Scans, map[record.ID][]scan.Page, error) {
	w, err := s.Records.Scans(ctx, id)
	if err != nil {
		return w, nil, err
	}
	shown, err := s.Pages.Pages(ctx, id, true)
	return w, shown, err
}

// pageIndex maps an image of a volume to its canvas number.
type pageIndex struct {
	scans   record.ID
	volumes []indexedVolume
}

type indexedVolume struct{ number, before, pages int }

// addPages numbers the pages through all volumes. Until there is an outline, the volumes are the contents.
func (work *ScannedWork) addPages(w catalog.Scans, shown map[record.ID][]scan.Page, texts map[string]scans.Text) pageIndex {
	index := pageIndex{scans: w.ID}
	for _, v := range w.Volumes {
		index.volumes = append(index.volumes, indexedVolume{v.Number, len(work.Canvases), len(shown[v.ID])})
		whole := Range{ID: string(v.ID), Label: "Volume " + strconv.Itoa(v.Number)}
		for i, page := range shown[v.ID] {
			text, hasText := texts[string(v.ID)+"/"+page.File.Filename]
			if hasText {
				work.texts[len(work.Canvases)+1], work.Language = text, cmp.Or(text.Language, work.Language)
			}
			work.Canvases = append(work.Canvases, Canvas{
				Text: text.File.MediaType, MachineRead: text.MachineRead,
				Label: fmt.Sprintf("Volume %d, image %d", v.Number, i+1), Size: image.Pt(page.Width, page.Height), Image: page.File.SHA1,
			})
			whole.Canvases = append(whole.Canvases, len(work.Canvases))
		}
		work.Ranges = append(work.Ranges, whole)
		if problem, found := scan.Disagreement(v.ID, v.Pages, len(shown[v.ID])); found {
			work.Warnings = append(work.Warnings, problem)
		}
	}
	return index
}

func (index pageIndex) ranges(parts []outline.Part) []Range {
	ranges := make([]Range, len(parts))
	for i, part := range parts {
		id, _ := record.IDOf(part.ID)
		ranges[i] = Range{ID: string(id), Label: string(id), Ranges: index.ranges(part.Parts)}
		if names := slices.Concat(part.Labels, part.Titles); len(names) > 0 {
			ranges[i].Label = wire.Readable(names[0].Value, names[0].Lang)
		}
		for _, at := range part.Locations {
			if scans, named := record.IDOf(at.Scans); !named || scans == index.scans {
				ranges[i].Canvases = append(ranges[i].Canvases, index.canvases(at)...)
			}
		}
	}
	return ranges
}

// canvases takes a location with no images as whole volumes, and one with no
// end, or an end before its start, as its first image.
func (index pageIndex) canvases(at outline.Location) (numbers []int) {
	if at.Volume == 0 && at.Image > 0 {
		at.Volume, at.EndVolume = index.volumes[0].number, index.volumes[0].number
	}
	if at.Volume == at.EndVolume && at.Image > 0 {
		at.EndImage = max(at.EndImage, at.Image)
	}
	for _, v := range index.volumes {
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
