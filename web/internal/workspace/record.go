package workspace

import (
	"net/http"
	"strings"

	catalogcommands "pressmark/commands/catalog"
	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/wire"
)

// showCataloguing leads to the editor that its form names.
func (d *Desk) showCataloguing(r *http.Request, f *form) (string, any, error) {
	if name := f.line("id"); name != "" {
		id, err := record.ParseQName("bdr:" + strings.TrimPrefix(name, "bdr:"))
		switch {
		case err != nil:
			f.Problem = err.Error()
		case f.Has("outline"):
			return "", nil, d.SeeOther(r, wire.RecordPage(id)+"/outline")
		default:
			return "", nil, d.SeeOther(r, wire.RecordPage(id)+"/edit")
		}
	}
	return "Cataloguing", nil, nil
}

// edited finds the record that holds a resource. A new one has no revision.
func (d *Desk) edited(r *http.Request) (id record.ID, home record.Entry, err error) {
	if id, err = record.ParseQName(httpkit.Var(r, "qname")); err != nil {
		return id, home, err
	}
	if id.Type() == record.Profile {
		return id, home, fault.New(fault.NotFound, "A user's profile is not edited here.")
	}
	if home, err = d.Records.Find(r.Context(), id, true); fault.Is(err, fault.NotFound) {
		return id, record.Entry{ID: id}, nil
	}
	if err != nil {
		return id, home, err
	}
	return id, home, home.Secrecy.Check(access.CallerOf(r.Context()), id)
}

type editing struct {
	ID     record.ID
	Path   string
	New    bool
	Faults []faultLine
}

func (d *Desk) showRecord(r *http.Request, f *form) (string, any, error) {
	id, home, err := d.edited(r)
	if err != nil {
		return "", nil, err
	}
	shape, err := d.Catalog.Shapes.Of(id)
	if err != nil {
		return "", nil, err
	}
	page := editing{ID: id, Path: wire.RecordPage(id), New: home.Revision == "", Faults: takeFaults(f, "turtle")}
	if !f.Has("turtle") {
		g, err := record.StoredGraph(r.Context(), d.Records.Blobs, home.Graph)
		if err != nil {
			return "", nil, err
		}
		if page.New {
			g.Add(id.Term(), rdf.Type, record.BDO.Term(id.Type().Class()))
			record.SetStatus(g, id, record.Editing)
		}
		f.Set("turtle", withUsualPrefixes(string(record.Turtle(shape.Cut(g, id)))))
		f.Set("revision", home.Revision)
	}
	return "Edit " + id.QName(), page, nil
}

// withUsualPrefixes also declares those that the next statement may need.
func withUsualPrefixes(turtle string) string {
	for _, prefix := range []string{"xsd", "skos", "rdfs", "bdo", "adm"} {
		if line := "@prefix " + prefix + ": <" + record.Prefixes[prefix] + "> .\n"; !strings.Contains(turtle, line) {
			turtle = line + turtle
		}
	}
	return turtle
}

func (d *Desk) saveRecord(_ http.ResponseWriter, r *http.Request, f *form) error {
	id, home, err := d.edited(r)
	if err == nil {
		err = d.Catalog.SaveFocus(r.Context(), id, home.ID, []byte(f.Get("turtle")), changeOf(f))
	}
	return d.after(explainStale(err), r, wire.RecordPage(id)+"/edit?done=saved")
}

func changeOf(f *form) catalogcommands.Change {
	return catalogcommands.Change{Revision: f.Get("revision"), Message: f.Get("message")}
}

func explainStale(err error) error {
	if fault.Is(err, fault.Stale) {
		return fault.New(fault.Stale, "Someone else has saved since you opened this page, so nothing was saved. Open it again in another tab, and repeat your change there.")
	}
	return err
}
