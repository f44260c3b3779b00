package periodicals

import (
	"context"
	"encoding/json"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/periodical"
	"pressmark/internal/format/tei"
	"pressmark/internal/platform/blob"
	"pressmark/projections"
)

// PageText is what one page of an issue says, with a line for each block.
func (r Reader) PageText(ctx context.Context, issue Work, page int) (text string, err error) {
	err = r.DB.GetContext(ctx, &text, `SELECT coalesce((SELECT text FROM periodicals.page_texts WHERE work = $1 AND page = $2), '')`, issue.UUID, page)
	return text, err
}

// FirstScans gives the scan of each issue's first page, where there is one.
func (r Reader) FirstScans(ctx context.Context, issues []Work) (map[uuid.UUID]string, error) {
	ids := make([]uuid.UUID, len(issues))
	for i, issue := range issues {
		ids[i] = issue.UUID
	}
	type first struct {
		work uuid.UUID
		scan string
	}
	rows, err := projections.Select(ctx, r.DB, func(f *first) []any { return []any{&f.work, &f.scan} },
		`SELECT work, coalesce(pages->0->>'scan', '') FROM periodicals.editions WHERE work = ANY($1)`, pq.Array(ids))
	scans := map[uuid.UUID]string{}
	for _, row := range rows {
		scans[row.work] = row.scan
	}
	return scans, err
}

// Run sums up the issues of a magazine that a caller sees.
type Run struct {
	Magazine string
	Issues   int
	Cover    string // the first scan of the earliest issue that has one
}

// Runs is by the id of the magazine.
func (r Reader) Runs(ctx context.Context, caller access.Caller) (map[string]Run, error) {
	runs, err := projections.Select(ctx, r.DB, func(r *Run) []any { return []any{&r.Magazine, &r.Issues, &r.Cover} }, `
		SELECT e.magazine, count(*), coalesce((array_agg(e.pages->0->>'scan'`+inOrder+`) FILTER (WHERE e.pages->0->>'scan' <> ''))[1], '')
		FROM`+visible+`WHERE e.magazine <> '' GROUP BY 1`, within(caller)...)
	return projections.ByKey(runs, func(r Run) string { return r.Magazine }), err
}

// Reading is what the model will hold of a version once it is committed.
type Reading struct {
	Work
	Constituents []tei.Constituent
	Pages        []Page
	Texts        map[int]tei.PageText
}

// Read parses a version that is not in the model.
func (r Reader) Read(ctx context.Context, v content.Published) (Reading, error) {
	read, _, err := readVersion(ctx, r.Blobs, v)
	return read, err
}

func readVersion(ctx context.Context, blobs blob.Store, v content.Published) (Reading, tei.Document, error) {
	document, err := load(ctx, blobs, v.Body)
	var detail periodical.Detail
	if err == nil && v.Kind == content.Issue {
		err = json.Unmarshal(v.Detail, &detail)
	}
	if err != nil {
		return Reading{}, document, err
	}
	edition := Edition{Header: document.Header(), Body: v.Body, License: v.Metadata.License, Publisher: v.Submitter.Name}
	read := Reading{Work: Work{Edition: edition, UUID: v.UUID, Kind: v.Kind}, Constituents: document.Constituents(), Texts: document.PageTexts()}
	read.Pages = layOut(detail.Pages, document.Surfaces(), lastPage(read.Constituents, read.Texts))
	return read, document, nil
}

func load(ctx context.Context, blobs blob.Store, body blob.Hash) (tei.Document, error) {
	source, err := blob.Bytes(ctx, blobs, body)
	if err != nil {
		return tei.Document{}, err
	}
	return tei.ParseStored(source)
}
