package library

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
