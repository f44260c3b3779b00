package record

import (
	"slices"
	"strings"

	"pressmark/internal/format/rdf"
)

// relations lists the core ontology's pairs of inverse properties. A name that
// stands alone is symmetric.
const relations = `
	collectionMember/inCollection eTextInVolume/volumeHasEtext hasChild/hasParent hasGrandChild/hasGrandParent
	hasIncarnation/isIncarnation hasIncarnationActivities/incarnationActivities hasIncarnationBody/incarnationBody
	hasIncarnationGeneral/incarnationGeneral hasIncarnationMind/incarnationMind hasIncarnationQualities/incarnationQualities
	hasIncarnationSpeech/incarnationSpeech hasIncarnationYangtse/incarnationYangtse hasOutline/outlineOf hasPart/partOf
	hasPatron/patronOf instanceDerivativeOf/instanceHasDerivative instanceHasReproduction/instanceReproductionOf
	instanceHasVolume/volumeOf instanceOf/workHasInstance instanceHasItem/itemForInstance personConsortOf/personHasConsort
	personStudentOf/personTeacherOf placeContains/placeLocatedIn serialHasInstance/serialInstanceOf
	serialHasMember/serialMemberOf virtualLinkTo/workLinkedAt workDerivativeOf/workHasDerivative
	workHasTranslation/workTranslationOf
	hasCousin hasSibling hasSpouse hasUnknownKinship kinWith workExtractOf workHasParallelPartsIn workHasParallelsIn`

// Inverses gives, for a property that has one, its inverse.
var Inverses = func() map[rdf.Term]rdf.Term {
	inverses := map[rdf.Term]rdf.Term{}
	for relation := range strings.FieldsSeq(relations) {
		names := strings.Split(relation, "/")
		forward, back := BDO.Term(names[0]), BDO.Term(names[len(names)-1])
		inverses[forward], inverses[back] = back, forward
	}
	return inverses
}()

// Link is a statement in a record whose value is another resource.
type Link struct {
	Subject  string // an IRI; empty for a blank node
	Property string
	Target   ID
}

// Links lists the links of a record, except those to its own inner nodes,
// such as names and notes.
func Links(g *rdf.Graph) (links []Link) {
	for _, t := range g.Triples() {
		target, named := IDOf(t.O)
		if !named || t.P == rdf.Type || t.P == adminAbout || target.Type() == Profile || slices.Contains(innerProperties, t.P) && g.Describes(t.O) {
			continue
		}
		link := Link{Property: t.P.Value, Target: target}
		if t.S.IsIRI() {
			link.Subject = t.S.Value
		}
		links = append(links, link)
	}
	return links
}

// innerProperties lists the properties whose values may look like ids of a type, as
// TT12 does of a topic, and are none.
var innerProperties = []rdf.Term{hasTitle, BDO.Term("contentLocation"), BDO.Term("creator"), BF.Term("identifiedBy")}

// Typed lists the resources to which a record gives a type.
func Typed(g *rdf.Graph) (ids []ID) {
	for _, subject := range g.AllSubjects() {
		if id, named := IDOf(subject); named && !g.Object(subject, rdf.Type).IsZero() {
			ids = append(ids, id)
		}
	}
	return ids
}
