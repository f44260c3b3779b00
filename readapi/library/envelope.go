package library

import (
	"maps"
	"net/url"
	"slices"
	"strconv"

	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/listing"
)

type record = map[string]any

func (c call) url(path string) string { return c.Site.URL(c.r, path) }

func (c call) link(parameters url.Values) string {
	if len(parameters) == 0 {
		return c.url(c.r.URL.EscapedPath())
	}
	return c.url(c.r.URL.EscapedPath() + "?" + parameters.Encode())
}

func (c call) self() string { return c.link(c.r.URL.Query()) }

// selectFields keeps the fields that the caller named, if any.
func (c call) selectFields(r record) record {
	if wanted := c.names("fields"); len(wanted) > 0 {
		maps.DeleteFunc(r, func(field string, _ any) bool { return !slices.Contains(wanted, field) })
	}
	return r
}

// pageLinks is empty for a list that fits one page.
func (c call) pageLinks(q listing.Query, total int) map[string]string {
	links := map[string]string{}
	previous, next, last := httpkit.Window{Offset: q.Offset, Limit: q.Limit}.Around(total)
	if previous == 0 && next == 0 {
		return links
	}
	parameters := c.r.URL.Query()
	for _, name := range []string{"range", "page", "page[number]"} {
		parameters.Del(name)
	}
	parameters.Set("page[size]", strconv.Itoa(q.Limit))
	links["first"] = c.link(parameters)
	for name, target := range map[string]int{"previous": previous, "next": next, "last": last} {
		if target > 0 {
			parameters.Set("page[number]", strconv.Itoa(target))
			links[name] = c.link(parameters)
		}
	}
	return links
}

// sendPlain adds the rows to the rest of the envelope.
func (c call) sendPlain(rows []record, envelope record) error {
	for _, row := range rows {
		c.selectFields(row)
	}
	envelope["data"], envelope["self"] = httpkit.List(rows), record{"title": "Self", "href": c.self()}
	return httpkit.SendJSONAs(c.w, c.r, "application/json; charset=utf-8", envelope)
}

func (c call) plainPage(q listing.Query, total int) record {
	envelope, links := record{"count": total}, c.pageLinks(q, total)
	for name, title := range map[string]string{"previous": "Previous", "next": "Next"} {
		if links[name] != "" {
			envelope[name] = record{"title": title, "href": links[name]}
		}
	}
	return envelope
}

const jsonAPI = "application/vnd.api+json; charset=utf-8"

func (c call) object(id int64, attributes record) record {
	digits := strconv.FormatInt(id, 10)
	attributes["id"] = digits
	return record{"type": c.resource.name, "id": digits, "attributes": c.selectFields(attributes), "links": record{"self": c.address(c.resource.name, id)}}
}

func (c call) address(resource string, id int64) string {
	return c.url("/api/v1.0/" + resource + "/" + strconv.FormatInt(id, 10))
}

func (c call) sendObject(object record) error {
	return httpkit.SendJSONAs(c.w, c.r, jsonAPI, record{"data": object, "links": record{"self": c.self()}})
}

func (c call) sendObjects(objects []record, q listing.Query, total int) error {
	links := c.pageLinks(q, total)
	links["self"] = c.self()
	return httpkit.SendJSONAs(c.w, c.r, jsonAPI, record{"data": httpkit.List(objects), "meta": record{"count": total}, "links": links})
}

// schemaField is a field as OPTIONS describes it.
type schemaField struct{ label, description, kind string }

// list is the kind of a field with any number of strings.
const list = "list"

var (
	idField    = schemaField{"ID", "The number of the record.", "integer"}
	labelField = schemaField{"Label", "The name of the record.", "string"}
	selfField  = schemaField{"Self", "The address of the record.", "string"}

	tokenSchema = map[string]schemaField{
		"access_token":  {"Token", "To send in the access-token header.", "text"},
		"type":          {"Type", "Always Bearer.", "text"},
		"expires_in":    {"Expire", "The seconds that the access token has left.", "integer"},
		"refresh_token": {"Refresh token", "Gives a new pair of tokens, once.", "text"},
	}
	userSchema = map[string]schemaField{
		"id": idField, "label": labelField, "self": selfField,
		"mail": {"Email", "The user's e-mail address.", "text"},
	}
	itemSchema = map[string]schemaField{
		"id": idField, "label": labelField,
		"abstract":       {"Abstract", "The summary, without markup.", "text"},
		"access":         {"Access", "open or restricted.", "text"},
		"creators":       {"Creator", "The authors.", list},
		"languages":      {"Language", "Codes of ISO 639-2/B.", list},
		"isbn":           {"ISBN", "Without hyphens.", list},
		"subjects":       {"Subject", "Subjects and keywords.", list},
		"uuid":           {"UUID", "The title's id in the archive.", "text"},
		"published_date": {"Date", "When it was issued, created or copyrighted.", list},
		"file_resources": {"Files", "The files, by id.", "object"},
	}
	fileSchema = map[string]schemaField{
		"id": idField, "label": labelField, "self": selfField,
		"format":         {"Format", "Such as EPUB 3 or MP3.", "text"},
		"filesize":       {"Size", "In bytes.", "integer"},
		"narrator":       {"Narrator", "Who reads the audio.", list},
		"accessibility":  {"Accessibility", "What the package says of itself.", "object"},
		"repo_item":      {"Title", "The address of the file's title.", "text"},
		"s3_path_signed": {"Download", "A link that expires, for those who may read the title.", "text"},
	}
	hitSchema = map[string]schemaField{
		"entity_id": idField, "title": labelField,
		"self":                {"Self", "The title's addresses, by id and by UUID.", "object"},
		"relevance":           {"Relevance", "Higher for a better match.", "decimal"},
		"author":              {"Creator", "The authors.", list},
		"body":                {"Abstract", "The summary, without markup.", "text"},
		"snippet":             {"Snippet", "XHTML that shows where the words are.", "text"},
		"human_readable_path": {"Page", "The title's page for people.", "text"},
	}
)

func (c call) describe() error {
	fields := record{}
	for name, f := range c.resource.schema {
		data := record{"type": f.kind, "required": name == "id", "read_only": true, "cardinality": 1}
		if f.kind == list {
			data["type"], data["cardinality"] = "string", -1
		}
		fields[name] = record{
			"info": record{"label": f.label, "description": f.description}, "data": data,
			"form_element": record{"type": "textfield", "title": name, "default_value": nil, "allowed_values": nil},
		}
	}
	c.w.Header().Set("Allow", "GET, HEAD, OPTIONS")
	return c.sendPlain([]record{fields}, record{})
}
