package workspace

import (
	"bytes"
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// basisFields are the hidden fields that say what a form was made from. They go
// with what was typed. Any other hidden field tells one form from its neighbours.
var basisFields = []string{"revision", shownField}

// refill puts fields back into the form that sent them to action, so that no
// template has to. If the page no longer has that form, it lists their texts.
func refill(page []byte, action string, fields url.Values) ([]byte, error) {
	root, err := html.Parse(bytes.NewReader(page))
	if err != nil {
		return nil, err
	}
	if form := findForm(root, action, fields); form != nil {
		fill(form, fields)
	} else {
		listTexts(root, fields)
	}
	var out bytes.Buffer
	err = html.Render(&out, root)
	return out.Bytes(), err
}

// findForm finds the form that has most of the fields.
func findForm(root *html.Node, action string, fields url.Values) (best *html.Node) {
	most := 0
	for _, form := range elements(root, "form") {
		target, err := url.Parse(attribute(form, "action"))
		if err != nil || attribute(form, "method") != "post" || target.Path != "" && target.Path != action {
			continue
		}
		if shared := sharedFields(form, fields); shared > most {
			best, most = form, shared
		}
	}
	return best
}

func sharedFields(form *html.Node, fields url.Values) (shared int) {
	for _, control := range elements(form, "input", "textarea", "select", "button") {
		name := attribute(control, "name")
		sent := slices.Contains(fields[name], attribute(control, "value"))
		switch {
		case attribute(control, "type") == "hidden" && !slices.Contains(basisFields, name) && !sent:
			return 0
		case sent, fields.Has(name) && control.Data != "button":
			shared++
		}
	}
	return shared
}

func fill(form *html.Node, fields url.Values) {
	left := maps.Clone(fields)
	for _, control := range elements(form, "input", "textarea", "select") {
		name, kind, changed := attribute(control, "name"), attribute(control, "type"), false
		switch {
		case kind == "checkbox" || kind == "radio":
			changed = setFlag(control, "checked", slices.Contains(fields[name], cmp.Or(attribute(control, "value"), "on")))
		case kind == "file" || kind == "password" || len(left[name]) == 0:
		case control.Data == "select":
			changed = choose(control, fields[name])
		default:
			changed = setText(control, left[name][0])
			left[name] = left[name][1:]
		}
		for outer := range control.Ancestors() {
			if changed && outer.Data == "details" {
				setFlag(outer, "open", true)
			}
		}
	}
}

func choose(list *html.Node, values []string) (changed bool) {
	for i, option := range elements(list, "option") {
		value := textOf(option)
		if hasAttribute(option, "value") {
			value = attribute(option, "value")
		}
		changed = setFlag(option, "selected", slices.Contains(values, value)) && i > 0 || changed
	}
	return changed
}

func setText(control *html.Node, text string) (changed bool) {
	if control.Data != "textarea" {
		changed = attribute(control, "value") != text
		control.Attr = append(withoutAttribute(control, "value"), html.Attribute{Key: "value", Val: text})
		return changed
	}
	if changed = textOf(control) != text; control.FirstChild != nil {
		control.RemoveChild(control.FirstChild)
	}
	control.AppendChild(&html.Node{Type: html.TextNode, Data: text})
	return changed
}

func listTexts(root *html.Node, fields url.Values) {
	var texts []string
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if text := strings.Join(fields[name], "\n"); text != "" && !slices.Contains(basisFields, name) {
			texts = append(texts, name+": "+text)
		}
	}
	for _, box := range elements(root, "textarea") {
		if attribute(box, "id") == "desk-unsent" && texts != nil {
			setText(box, strings.Join(texts, "\n"))
			setFlag(box.Parent, "hidden", false)
		}
	}
}

func elements(root *html.Node, names ...string) (found []*html.Node) {
	for n := range root.Descendants() {
		if n.Type == html.ElementNode && slices.Contains(names, n.Data) {
			found = append(found, n)
		}
	}
	return found
}

func textOf(n *html.Node) string {
	if n.FirstChild == nil {
		return ""
	}
	return n.FirstChild.Data
}

func attribute(n *html.Node, key string) string {
	for _, a := range n.Attr {
		if a.Key == key {
			return a.Val
		}
	}
	return ""
}

func hasAttribute(n *html.Node, key string) bool {
	return slices.ContainsFunc(n.Attr, func(a html.Attribute) bool { return a.Key == key })
}

func withoutAttribute(n *html.Node, key string) []html.Attribute {
	return slices.DeleteFunc(n.Attr, func(a html.Attribute) bool { return a.Key == key })
}

func setFlag(n *html.Node, key string, on bool) (changed bool) {
	changed = hasAttribute(n, key) != on
	if n.Attr = withoutAttribute(n, key); on {
		n.Attr = append(n.Attr, html.Attribute{Key: key})
	}
	return changed
}
