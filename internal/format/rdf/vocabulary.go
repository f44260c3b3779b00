package rdf

// Namespace is the start that the IRIs of a vocabulary share.
type Namespace string

// Term is the IRI of a name in the namespace.
func (n Namespace) Term(local string) Term { return IRI(string(n) + local) }

// The standard namespaces.
const (
	RDF  Namespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	RDFS Namespace = "http://www.w3.org/2000/01/rdf-schema#"
	XSD  Namespace = "http://www.w3.org/2001/XMLSchema#"
	OWL  Namespace = "http://www.w3.org/2002/07/owl#"
	SKOS Namespace = "http://www.w3.org/2004/02/skos/core#"
)

// The standard terms.
var (
	Type           = RDF.Term("type")
	First          = RDF.Term("first")
	Rest           = RDF.Term("rest")
	Nil            = RDF.Term("nil")
	Value          = RDF.Term("value")
	LangStringType = RDF.Term("langString")

	RDFSLabel      = RDFS.Term("label")
	RDFSClass      = RDFS.Term("Class")
	RDFSSubClassOf = RDFS.Term("subClassOf")

	XSDString   = XSD.Term("string")
	XSDBoolean  = XSD.Term("boolean")
	XSDInteger  = XSD.Term("integer")
	XSDDecimal  = XSD.Term("decimal")
	XSDDouble   = XSD.Term("double")
	XSDDateTime = XSD.Term("dateTime")

	OWLOntology = OWL.Term("Ontology")
	OWLImports  = OWL.Term("imports")

	SKOSPrefLabel = SKOS.Term("prefLabel")
	SKOSAltLabel  = SKOS.Term("altLabel")
)
