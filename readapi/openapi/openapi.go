// Package openapi describes every route. The folder apis has an OpenAPI 3.1
// file for each API, and /openapi.json is those files merged into one.
package openapi

import (
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"go.yaml.in/yaml/v3"

	"pressmark/internal/http/httpkit"
)

//go:embed apis
var files embed.FS

// apis names the files, in the order in which the document lists them.
var apis = []string{
	"accounts", "publishing", "drafts", "archive", "catalog", "springs", "iiif",
	"dictionaries", "library", "opds", "everything", "annotations", "operations", "pages",
}

// The files are parsed at the first request, as most processes never get one.
var document = sync.OnceValues(func() ([]byte, error) { return merge(files, apis) })

// Document is the merged description as JSON. The caller must not change it.
func Document() ([]byte, error) { return document() }

// Server serves the description.
type Server struct{ Site httpkit.Site }

// Register adds the route.
func (s Server) Register(r *httpkit.Router) {
	entity := sync.OnceValues(func() (*httpkit.Entity, error) {
		body, err := document()
		return httpkit.NewEntity("application/json", body), err
	})
	r.Get("/openapi.json", func(w http.ResponseWriter, r *http.Request) error {
		e, err := entity()
		if err == nil {
			s.Site.Cache(w, true, time.Minute)
			e.Send(w, r)
		}
		return err
	})
}

// merge adds the tags, paths and components of each API to common.yaml. It
// works on YAML nodes, so that paths and fields keep the order of the files.
func merge(files fs.FS, apis []string) ([]byte, error) {
	merged, err := parse(files, "common")
	if err != nil {
		return nil, err
	}
	for _, name := range apis {
		api, err := parse(files, name)
		if err != nil {
			return nil, err
		}
		// The reference page shows each schema with the API that defines it.
		schemas := child(child(api, "tags").Content[0], "x-schemas")
		schemas.Kind = yaml.SequenceNode
		for pair := range slices.Chunk(child(api, "components", "schemas").Content, 2) {
			schemas.Content = append(schemas.Content, pair[0])
		}
		for _, path := range [][]string{{"tags"}, {"paths"}, {"components", "parameters"}, {"components", "responses"}, {"components", "schemas"}} {
			section := child(merged, path...)
			section.Content = append(section.Content, child(api, path...).Content...)
		}
	}
	if err := merged.Decode(new(any)); err != nil { // finds a name that two files define
		return nil, fmt.Errorf("merge the API files: %w", err)
	}
	return json.Marshal(orderedJSON{merged})
}

func parse(files fs.FS, name string) (*yaml.Node, error) {
	var file yaml.Node
	source, err := fs.ReadFile(files, "apis/"+name+".yaml")
	if err == nil {
		err = yaml.Unmarshal(source, &file)
	}
	if err != nil {
		return nil, fmt.Errorf("read %s.yaml: %w", name, err)
	}
	return file.Content[0], nil
}

// child follows a path of keys, and adds an empty mapping where one is missing.
func child(node *yaml.Node, path ...string) *yaml.Node {
	if len(path) == 0 {
		return node
	}
	for pair := range slices.Chunk(node.Content, 2) {
		if pair[0].Value == path[0] {
			return child(pair[1], path[1:]...)
		}
	}
	added := &yaml.Node{Kind: yaml.MappingNode}
	node.Content = append(node.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: path[0]}, added)
	return child(added, path[1:]...)
}

// orderedJSON encodes a node with its keys in order, and makes each $ref local.
type orderedJSON struct{ *yaml.Node }

func (n orderedJSON) MarshalJSON() ([]byte, error) {
	switch n.Kind {
	case yaml.AliasNode:
		return json.Marshal(orderedJSON{n.Alias})
	case yaml.SequenceNode:
		items := make([]orderedJSON, len(n.Content))
		for i, item := range n.Content {
			items[i].Node = item
		}
		return json.Marshal(items)
	case yaml.MappingNode:
		return marshalMapping(n.Node)
	}
	var scalar any
	if err := n.Decode(&scalar); err != nil {
		return nil, err
	}
	return json.Marshal(scalar)
}

func marshalMapping(mapping *yaml.Node) ([]byte, error) {
	pairs := slices.Collect(slices.Chunk(mapping.Content, 2))
	var members []string
	for i := 0; i < len(pairs); i++ {
		key, value := pairs[i][0].Value, pairs[i][1]
		if key == "<<" { // a merge key, which adds the keys that the mapping lacks
			pairs = slices.AppendSeq(pairs, slices.Chunk(value.Alias.Content, 2))
		}
		if key == "<<" || slices.ContainsFunc(pairs[:i], func(earlier []*yaml.Node) bool { return earlier[0].Value == key }) {
			continue
		}
		if _, pointer, found := strings.Cut(value.Value, "#"); found && key == "$ref" {
			value.Value = "#" + pointer
		}
		member, err := json.Marshal(map[string]orderedJSON{key: {value}})
		if err != nil {
			return nil, err
		}
		members = append(members, string(member[1:len(member)-1]))
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}
