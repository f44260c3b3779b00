package manuscript

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"go.yaml.in/yaml/v3"

	"pressmark/internal/format/markup"
)

// settings are YAML or TOML, with keys in lower case and every scalar as it was typed.
type settings map[string]any

func readYAML(text string) (settings, error) {
	var root yaml.Node
	if err := yaml.Unmarshal([]byte(text), &root); err != nil || len(root.Content) == 0 {
		return settings{}, err
	}
	if list := root.Content[0]; list.Kind == yaml.SequenceNode { // as an early Jupyter Book has its contents
		return settings{"chapters": fromYAML(list)}, nil
	}
	return mapOf(fromYAML(root.Content[0])), nil
}

func (c *conversion) parseYAML(file, text string) settings {
	s, err := readYAML(text)
	if err != nil {
		c.invalid("%s: %s", file, strings.TrimPrefix(err.Error(), "yaml: "))
	}
	return s
}

// looseYAML reads the options of a block, which need not be YAML.
func looseYAML(text string) settings {
	s, _ := readYAML(text)
	return s
}

// settingsIn reads the first of some files in the project's folder.
func (c *conversion) settingsIn(names ...string) (string, settings) {
	file := c.inRoot("", names...)
	if file == nil {
		return "", settings{}
	}
	return file.Path, c.parseYAML(file.Path, c.text(file))
}

func fromYAML(n *yaml.Node) any {
	switch n.Kind {
	case yaml.MappingNode:
		values := map[string]any{}
		for pair := range slices.Chunk(n.Content, 2) {
			values[pair[0].Value] = fromYAML(pair[1])
		}
		return values
	case yaml.SequenceNode:
		values := []any{}
		for _, inner := range n.Content {
			values = append(values, fromYAML(inner))
		}
		return values
	case yaml.AliasNode: // of a scalar only, as nested ones multiply
		return n.Alias.Value
	}
	if n.Tag == "!!null" {
		return ""
	}
	return n.Value
}

func mapOf(value any) settings {
	values, _ := value.(map[string]any)
	lowered := settings{}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		lowered[strings.ToLower(key)] = values[key]
	}
	return lowered
}

func listOf(value any) []any {
	if list, ok := value.([]any); ok || value == nil {
		return list
	}
	return []any{value}
}

// textsOf reads a text or a list of them. Of a table it takes what names it.
func textsOf(value any) (texts []string) {
	for _, entry := range listOf(value) {
		text, ok := entry.(string)
		if table := mapOf(entry); !ok && len(table) > 0 {
			text = cmp.Or(table.text("license-uri", "url-license", "license", "name", "literal", "text", "title", "content", "statement", "url"),
				table.text("given")+" "+table.text("family"))
		}
		if text = strings.TrimSpace(text); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

// text is the first value that one of the keys has.
func (s settings) text(keys ...string) string {
	for _, key := range keys {
		if texts := textsOf(s[key]); len(texts) > 0 {
			return texts[0]
		}
	}
	return ""
}

// description holds what a manuscript says of itself, by the names in fieldOf.
type description map[string][]string

func (d description) get(field string) string { return cmp.Or(d[field]...) }

// set keeps what was said first.
func (d *description) set(field string, values ...string) {
	if *d == nil {
		*d = description{}
	}
	if (*d)[field] == nil && cmp.Or(values...) != "" {
		(*d)[field] = values
	}
}

// fieldOf maps the keys that are read to fields. The first key of a field wins.
var fieldOf = [][2]string{
	{"title", "title"}, {"subtitle", "subtitle"}, {"author", "aut"}, {"authors", "aut"}, {"creator", "aut"},
	{"editor", "edt"}, {"editors", "edt"}, {"translator", "trl"}, {"illustrator", "ill"},
	{"description", "description"}, {"abstract", "description"}, {"summary", "description"},
	{"lang", "language"}, {"language", "language"}, {"date", "date"}, {"issued", "date"}, {"publication-year", "date"}, {"year", "date"},
	{"publisher", "publisher"}, {"series", "series"}, {"identifier", "identifier"}, {"doi", "doi"},
	{"isbn", "isbn"}, {"isbn-e", "isbn"}, {"isbn-p", "isbn"},
	{"license", "rights"}, {"licence", "rights"}, {"rights", "rights"}, {"copyright", "rights"},
	{"keywords", "keywords"}, {"subject", "subjects"}, {"subjects", "subjects"},
	{"cover-image", "cover"}, {"cover", "cover"}, {"book-cover", "cover"},
	{"bibliography", "bibliography"}, {"bibtex_bibfiles", "bibliography"}, {"csl", "csl"}, {"nocite", "nocite"},
}

// computed matches a value that a tool works out when it builds the book.
var computed = regexp.MustCompile("`r |^(today|now|last-modified)$")

// describe takes the book's description from settings, and names the keys that are
// read neither here nor, being among used, by the caller.
func (c *conversion) describe(file string, s settings, used ...string) {
	for _, pair := range fieldOf {
		values := slices.DeleteFunc(textsOf(s[pair[0]]), computed.MatchString)
		for i, value := range values {
			if slices.Contains([]string{"title", "subtitle", "aut"}, pair[1]) {
				values[i] = markup.Text(markdownToHTML(strings.ReplaceAll(inlineNote.ReplaceAllString(value, ""), ".", `\.`)))
			} else if pair[1] == "description" {
				values[i] = markdownToHTML(value)
			}
		}
		c.about.set(pair[1], values...)
		used = append(used, pair[0])
	}
	c.warnOfKeys(file, s, used...)
}

var inlineNote = regexp.MustCompile(`\^\[[^\]]*\]`)

func (c *conversion) warnOfKeys(file string, s settings, used ...string) {
	unread := slices.DeleteFunc(slices.Sorted(maps.Keys(s)), func(key string) bool { return slices.Contains(used, key) || !c.first("key "+key) })
	if len(unread) > 0 {
		c.warn(file, "these keys are not read: %s", strings.Join(unread, ", "))
	}
}

// markdownToHTML is for the short texts of a description, which are not worth a run of pandoc.
func markdownToHTML(text string) string {
	var html strings.Builder
	_ = goldmark.Convert([]byte(text), &html) // only writing can fail
	out := strings.TrimSpace(html.String())
	if strings.Count(out, "<p>") == 1 && strings.HasPrefix(out, "<p>") && strings.HasSuffix(out, "</p>") {
		out = out[len("<p>") : len(out)-len("</p>")]
	}
	if isBlank(markup.Text(out)) { // it was HTML already
		return text
	}
	return out
}

// describeFromPandoc takes what pandoc found in a Word or LaTeX file.
func (c *conversion) describeFromPandoc(meta settings) {
	for key, field := range map[string]string{"title": "title", "subtitle": "subtitle", "author": "aut", "date": "date", "abstract": "description"} {
		values := textsOf(meta[key])
		for i := range values {
			value := markup.Parse(values[i])
			for _, mark := range all(value, isNoteMark) {
				c.warn(c.Main, "the note on the %s was left out", key)
				mark.Remove()
			}
			if br := value.Find(named("br")); br != nil && field == "aut" { // an affiliation follows
				for br.Tail = ""; br.Next != nil; {
					br.Next.Detach()
				}
			}
			if field != "description" {
				values[i] = markup.TextOf(value)
			}
		}
		c.about.set(field, values...)
	}
}
