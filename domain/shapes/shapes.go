// Package shapes holds the catalogue's default SHACL shapes.
//
// They accept the vocabulary of the BDRC ontology, and insist on little: a
// type, a label, a status, and values of the right kind. The shapes also decide
// what an editor may save, as a record's focus graph is what its shape names.
package shapes

import (
	"embed"
	"io/fs"
)

//go:embed *.shapes.ttl
var files embed.FS

// Default gives the files, all at the root. The record type Foo has the top
// shape bds:FooShape in foo.shapes.ttl, and that file's owl:imports name the
// owl:Ontology of the others that it needs.
func Default() fs.FS { return files }
