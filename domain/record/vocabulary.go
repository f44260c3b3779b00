package record

import "pressmark/internal/format/rdf"

// The namespaces of records.
const (
	BDR  rdf.Namespace = "http://purl.bdrc.io/resource/"
	BDA  rdf.Namespace = "http://purl.bdrc.io/admindata/"
	BDG  rdf.Namespace = "http://purl.bdrc.io/graph/"
	BDO  rdf.Namespace = "http://purl.bdrc.io/ontology/core/"
	ADM  rdf.Namespace = "http://purl.bdrc.io/ontology/admin/"
	BDU  rdf.Namespace = "http://purl.bdrc.io/resource-nc/user/"
	BDOU rdf.Namespace = "http://purl.bdrc.io/ontology/ext/user/"
	BF   rdf.Namespace = "http://id.loc.gov/ontologies/bibframe/"
	FOAF rdf.Namespace = "http://xmlns.com/foaf/0.1/"
)

// Prefixes are those of URLs, messages and the Turtle that is served.
var Prefixes = rdf.Prefixes{
	"bdr": string(BDR), "bda": string(BDA), "bdg": string(BDG), "bdo": string(BDO), "adm": string(ADM),
	"bdu": string(BDU), "bdou": string(BDOU), "foaf": string(FOAF), "bf": string(BF),
	"rdf": string(rdf.RDF), "rdfs": string(rdf.RDFS), "xsd": string(rdf.XSD), "skos": string(rdf.SKOS), "owl": string(rdf.OWL),
}

// The statuses of a record.
var (
	Released     = BDA.Term("StatusReleased")
	Editing      = BDA.Term("StatusEditing")
	Withdrawn    = BDA.Term("StatusWithdrawn")
	HiddenStatus = BDA.Term("StatusHidden")
)

// The links that tie instances, scans and outlines together.
var (
	HasReproduction = BDO.Term("instanceHasReproduction")
	OutlineOf       = BDO.Term("outlineOf")
)

var (
	adminAbout  = ADM.Term("adminAbout")
	status      = ADM.Term("status")
	accessValue = ADM.Term("access")
	logEntry    = ADM.Term("logEntry")
	replaceWith = ADM.Term("replaceWith")
	openAccess  = BDA.Term("AccessOpen")

	hasVolume    = BDO.Term("instanceHasVolume")
	volumeNumber = BDO.Term("volumeNumber")
	introPages   = BDO.Term("volumePagesTbrcIntro")
	totalPages   = BDO.Term("volumePagesTotal")
)
