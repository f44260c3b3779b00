package feeds

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/archive"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

const (
	oaiNamespace = "http://www.openarchives.org/OAI/2.0/"
	maxOAIForm   = 64 << 10
)

// oaiError is an answer of the protocol, sent with status 200.
type oaiError struct{ code, message string }

func (e oaiError) Error() string { return e.message }

func badArgument(format string, args ...any) error {
	return oaiError{"badArgument", fmt.Sprintf(format, args...)}
}

var errNoSets = oaiError{"noSetHierarchy", "This repository has no sets."}

type verb struct {
	required, optional []string
	resumable          bool
	answer             func(*Server, *http.Request) ([]element, error)
}

var (
	listOptions = []string{"from", "until", "set"}
	verbs       = map[string]verb{
		"Identify":            {answer: (*Server).identify},
		"ListMetadataFormats": {optional: []string{"identifier"}, answer: (*Server).listFormats},
		"ListSets":            {resumable: true, answer: func(*Server, *http.Request) ([]element, error) { return nil, errNoSets }},
		"GetRecord":           {required: []string{"identifier", "metadataPrefix"}, answer: (*Server).getRecord},
		"ListIdentifiers":     {required: []string{"metadataPrefix"}, optional: listOptions, resumable: true, answer: (*Server).listIdentifiers},
		"ListRecords":         {required: []string{"metadataPrefix"}, optional: listOptions, resumable: true, answer: (*Server).listRecords},
	}
)

func (s *Server) harvest(w http.ResponseWriter, r *http.Request) error {
	r.Body = http.MaxBytesReader(w, r.Body, maxOAIForm)
	answer, err := s.answer(r)
	refusal, refused := errors.AsType[oaiError](err)
	if refused {
		answer = text("error", refusal.message).with("code", refusal.code)
	} else if err != nil {
		return err
	}
	request := text("request", s.Site.URL(r, "/feeds/oai"))
	if refusal.code != "badVerb" && refusal.code != "badArgument" {
		for _, name := range slices.Sorted(maps.Keys(r.Form)) {
			request = request.with(name, r.Form.Get(name))
		}
	}
	s.Site.Cache(w, true, locate.Brief)
	return httpkit.SendXML(w, r, "text/xml", group("OAI-PMH", text("responseDate", wire.Time(time.Now())), request, answer).
		with("xmlns", oaiNamespace).withSchema(oaiNamespace, oaiNamespace+"OAI-PMH.xsd"))
}

func (s *Server) answer(r *http.Request) (element, error) {
	if err := r.ParseForm(); err != nil {
		return element{}, badArgument("The arguments cannot be read: %v.", err)
	}
	name := r.Form.Get("verb")
	v, known := verbs[name]
	if !known || len(r.Form["verb"]) > 1 {
		return element{}, oaiError{"badVerb", "Give one verb, out of " + strings.Join(slices.Sorted(maps.Keys(verbs)), ", ") + "."}
	}
	if err := v.check(r.Form); err != nil {
		return element{}, err
	}
	children, err := v.answer(s, r)
	return group(name, children...), err
}

func (v verb) check(args url.Values) error {
	required, optional := v.required, v.optional
	if v.resumable && args.Has("resumptionToken") {
		required, optional = []string{"resumptionToken"}, nil
	}
	for _, name := range slices.Sorted(maps.Keys(args)) {
		if name != "verb" && !slices.Contains(required, name) && !slices.Contains(optional, name) {
			return badArgument("The argument %q is not allowed here.", name)
		}
		if len(args[name]) > 1 || args.Get(name) == "" {
			return badArgument("The argument %q needs exactly one value.", name)
		}
	}
	for _, name := range required {
		if !args.Has(name) {
			return badArgument("The argument %q is missing.", name)
		}
	}
	return nil
}

func (s *Server) identify(r *http.Request) ([]element, error) {
	earliest, err := s.Archive.Earliest(r.Context())
	return []element{
		text("repositoryName", s.Name),
		text("baseURL", s.Site.URL(r, "/feeds/oai")),
		text("protocolVersion", "2.0"),
		text("adminEmail", s.AdminEmail),
		text("earliestDatestamp", wire.Time(*cmp.Or(earliest, new(time.Unix(0, 0))))),
		text("deletedRecord", "no"),
		text("granularity", "YYYY-MM-DDThh:mm:ssZ"),
	}, err
}

func (s *Server) listFormats(r *http.Request) (list []element, err error) {
	if r.Form.Has("identifier") {
		_, err = s.workByIdentifier(r)
	}
	for _, f := range metadataFormats {
		list = append(list, group("metadataFormat", text("metadataPrefix", f.prefix), text("schema", f.schema), text("metadataNamespace", f.namespace)))
	}
	return list, err
}

func (s *Server) getRecord(r *http.Request) ([]element, error) {
	format, err := formatByPrefix(r.Form.Get("metadataPrefix"))
	if err != nil {
		return nil, err
	}
	work, err := s.workByIdentifier(r)
	if err != nil {
		return nil, err
	}
	return []element{s.record(r, format, work)}, nil
}

func (s *Server) identifierPrefix(r *http.Request) string {
	site, err := url.Parse(s.Site.URL(r, ""))
	if err != nil {
		return "oai:localhost:"
	}
	return "oai:" + site.Hostname() + ":"
}

func (s *Server) workByIdentifier(r *http.Request) (archive.Entry, error) {
	identifier := r.Form.Get("identifier")
	missing := oaiError{"idDoesNotExist", fmt.Sprintf("There is no record %q.", identifier)}
	id, err := ident.ParseUUID(identifier[strings.LastIndexByte(identifier, ':')+1:])
	if err != nil || !strings.HasPrefix(identifier, "oai:") {
		return archive.Entry{}, missing
	}
	latest, err := s.Archive.Latest(r.Context(), id)
	entry, found := latest[id]
	if err != nil || !found {
		return archive.Entry{}, cmp.Or[error](err, missing)
	}
	works, err := s.withEditions(r.Context(), entry)
	return works[0], err
}

// withEditions gives each page the edition of the book in which it is usually read.
func (s *Server) withEditions(ctx context.Context, entries ...archive.Entry) ([]archive.Entry, error) {
	books, err := s.Archive.Latest(ctx, httpkit.Each(entries, func(e archive.Entry) uuid.UUID { return e.Work.Canonical.UUID })...)
	return httpkit.Each(entries, func(e archive.Entry) archive.Entry {
		if book, found := books[e.Work.Canonical.UUID]; found && e.Work.Kind == content.Page {
			e.Version.Metadata.Edition = book.Version.Metadata.Edition
		}
		return e
	}), err
}

func (s *Server) header(r *http.Request, entry archive.Entry) element {
	return group("header", text("identifier", s.identifierPrefix(r)+entry.Work.UUID.String()), text("datestamp", wire.Time(entry.Work.Stamped)))
}

func (s *Server) record(r *http.Request, format metadataFormat, entry archive.Entry) element {
	work := entry.Version.Published
	metadata := format.describe(work, s.link(r, work)).withSchema(format.namespace, format.schema)
	return group("record", s.header(r, entry), group("metadata", metadata))
}
