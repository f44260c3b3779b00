package workspace

import (
	"context"
	"net/http"
	"slices"

	catalogcommands "pressmark/commands/catalog"
	"pressmark/domain/access"
	"pressmark/domain/outline"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/table"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/catalog"
	"pressmark/web/internal/layout"
)

// rowsShown limits the size of the page of a long outline. Rows with problems come first.
const rowsShown = 200

// findOutlined finds the outline of a W, of an instance through its first W, or by its own id.
func (ws *Pages) findOutlined(r *http.Request) (o record.Outlined, err error) {
	asked, home, err := ws.findEdited(r)
	if err != nil {
		return o, err
	}
	id, err := ws.scansOf(r.Context(), asked, home)
	if err != nil {
		return o, err
	}
	if id.Type() != record.ImageInstance {
		return o, fault.New(fault.NotFound, "An outline counts the images of scans (a W), and %s leads to none.", asked.QName())
	}
	if o, err = ws.Records.Outlined(r.Context(), id); err != nil {
		return o, err
	}
	if err := o.Secrecy.Check(access.CallerOf(r.Context()), id); err != nil {
		return o, err
	}
	if asked.Type() == record.Outline && o.Outline.ID != asked {
		return o, fault.New(fault.Conflict, "%s is not the outline in use for %s, which an upload would replace. Edit it as Turtle.", asked.QName(), id.QName())
	}
	return o, nil
}

// scansOf goes from an outline to its instance and on to the first W, as far as links lead.
func (ws *Pages) scansOf(ctx context.Context, id record.ID, home record.Entry) (record.ID, error) {
	g, err := catalog.StoredGraph(ctx, ws.Records.Blobs, home.Graph)
	if err != nil {
		return id, err
	}
	if instance := follow(g, id, record.OutlineOf, record.Instance); instance != id {
		id = instance
		if home, err = ws.Records.Find(ctx, id, true); err != nil {
			return id, httpkit.UnlessRefused(err)
		}
		if g, err = catalog.StoredGraph(ctx, ws.Records.Blobs, home.Graph); err != nil {
			return id, err
		}
	}
	return follow(g, id, record.HasReproduction, record.ImageInstance), nil
}

// follow gives the first record of a type that a link leads to, or else the same record.
func follow(g *rdf.Graph, id record.ID, link rdf.Term, wanted record.Type) record.ID {
	for _, object := range g.Objects(id.Term(), link) {
		if target, ok := record.IDOf(object); ok && target.Type() == wanted {
			return target
		}
	}
	return id
}

// checkedSheet is an uploaded sheet, with what is wrong in it.
type checkedSheet struct {
	sheet    table.Table
	problems []outline.Problem
}

func (ws *Pages) saveOutline(_ http.ResponseWriter, r *http.Request, f *form) error {
	target, err := ws.findOutlined(r)
	if err != nil {
		return err
	}
	data, err := uploadedFile(r)
	if err != nil {
		return err
	}
	var c checkedSheet
	if c.sheet, err = catalogcommands.ReadOutline(r.Context(), data, ""); err != nil {
		return fault.New(fault.KindOf(err), "The file cannot be read as an outline: %w", err)
	}
	sheet := catalogcommands.Sheet{Change: changeOf(f), Table: c.sheet, Status: f.Get("status"), Attribution: f.Get("attribution")}
	cmd, err := sheet.ToSaveOutline(access.CallerOf(r.Context()), target, ws.Catalog.Limits)
	if err != nil {
		return err
	}
	saved, err := cmd.Run(r.Context(), ws.Catalog)
	if err != nil {
		return explainStale(err)
	}
	c.problems = saved.Problems
	if f.result = c; saved.Blocked {
		return fault.New(fault.Invalid, "Nothing was saved. Mend the cells with errors, and upload the file again.")
	}
	if f.Done = "Saved."; len(c.problems) > 0 {
		f.Done = "Saved, with " + layout.Count(len(c.problems), "warning") + "."
	}
	return nil
}

type outlinePage struct {
	record.Outlined
	Statuses []choice
	Uploaded bool
	Header   []cell
	Rows     []sheetRow
	Total    int
	Problems []outline.Problem
}

type sheetRow struct {
	Number   int
	Problems []outline.Problem // of the row as a whole
	Cells    []cell
}

type cell struct {
	Text     string
	Problems []outline.Problem
}

// statusChoices puts a status that an upload cannot set first, so that the form keeps it.
func statusChoices(now rdf.Term) []choice {
	choices := []choice{{record.Released.String(), "Released"}, {record.Editing.String(), "Being edited"}, {record.Withdrawn.String(), "Withdrawn"}}
	if _, err := record.ParseStatus(now.String()); err != nil {
		return append([]choice{{"", "As it is: " + record.Prefixes.Format(now)}}, choices...)
	}
	return choices
}

func (ws *Pages) showOutline(r *http.Request, f *form) (string, any, error) {
	o, err := ws.findOutlined(r)
	if err != nil {
		return "", nil, err
	}
	g, err := catalog.StoredGraph(r.Context(), ws.Records.Blobs, o.Outline.Graph)
	if err != nil {
		return "", nil, err
	}
	status := record.Status(g, o.OutlineID())
	if f.Problem == "" {
		f.Set("revision", o.Outline.Revision)
		f.Set("status", status.String())
		f.Set("attribution", record.Attribution(g, o.OutlineID()))
	}
	c, uploaded := f.result.(checkedSheet)
	if !uploaded {
		c.sheet = outline.Export(g, outline.Scope{Instance: o.Instance.Term(), Scans: o.Scans.Term()})
	}
	page := outlinePage{Outlined: o, Statuses: statusChoices(status), Uploaded: uploaded, Total: len(c.sheet.Rows), Problems: c.problems[:min(len(c.problems), rowsShown)]}
	page.Header, page.Rows = c.markProblems()
	return "Outline of " + o.Instance.QName(), page, nil
}

func (c checkedSheet) markProblems() (header []cell, rows []sheetRow) {
	byRow, width := map[int][]outline.Problem{}, len(c.sheet.Header)
	for _, p := range c.problems {
		byRow[p.Row] = append(byRow[p.Row], p)
	}
	shown := slices.Clone(c.sheet.Rows)
	slices.SortStableFunc(shown, func(a, b table.Row) int { return min(len(byRow[b.Number]), 1) - min(len(byRow[a.Number]), 1) })
	shown = shown[:min(len(shown), rowsShown)]
	slices.SortFunc(shown, func(a, b table.Row) int { return a.Number - b.Number })
	for _, row := range shown {
		width = max(width, len(row.Cells))
	}
	for _, row := range shown {
		rows = append(rows, markRow(row, width, byRow[row.Number]))
	}
	return markRow(table.Row{Cells: c.sheet.Header}, width, byRow[0]).Cells, rows
}

func markRow(row table.Row, width int, problems []outline.Problem) sheetRow {
	marked := sheetRow{Number: row.Number, Cells: make([]cell, width)}
	for i, text := range row.Cells {
		marked.Cells[i].Text = text
	}
	for _, p := range problems {
		if p.Column == nil || *p.Column < 1 || *p.Column > width {
			marked.Problems = append(marked.Problems, p)
			continue
		}
		marked.Cells[*p.Column-1].Problems = append(marked.Cells[*p.Column-1].Problems, p)
	}
	return marked
}
