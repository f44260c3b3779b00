package record

import (
	"cmp"
	"maps"
	"regexp"
	"slices"

	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
)

// Volume is an image group of a W. A number that the record lacks is zero.
type Volume struct {
	ID                   ID
	Number, Intro, Pages int
}

// emptyVolumePages is what a volume may hold before its scans arrive: the
// intro pages.
const emptyVolumePages = 2

// Synced reports whether the volume's scans have arrived.
func (v Volume) Synced() bool { return v.Pages > emptyVolumePages }

// Volumes lists the image groups of a W by number.
func Volumes(g *rdf.Graph, scans ID) (volumes []Volume) {
	for _, node := range append(g.Objects(scans.Term(), hasVolume), g.Subjects(BDO.Term("volumeOf"), scans.Term())...) {
		if id, ok := IDOf(node); ok {
			volumes = append(volumes, volumeOf(g, id))
		}
	}
	slices.SortFunc(volumes, func(a, b Volume) int { return cmp.Or(cmp.Compare(a.Number, b.Number), cmp.Compare(a.ID, b.ID)) })
	return slices.Compact(volumes)
}

func volumeOf(g *rdf.Graph, id ID) Volume {
	v := Volume{ID: id}
	v.Number, _ = g.Object(id.Term(), volumeNumber).Int()
	v.Intro, _ = g.Object(id.Term(), introPages).Int()
	v.Pages, _ = g.Object(id.Term(), totalPages).Int()
	return v
}

// HighestVolume is the number of the last volume; zero if there is none.
func HighestVolume(volumes []Volume) (highest int) {
	for _, v := range volumes {
		highest = max(highest, v.Number)
	}
	return highest
}

// Sync gives the page totals of image groups, by their W.
type Sync map[ID]map[ID]int

var (
	syncMessage = English("Updated total pages")
	// legacySync names the entries that stand for syncs from before there was a log.
	legacySync = regexp.MustCompile(`/LGIGS00.$`)
)

// Check refuses a W that does not exist, and a group that is not in it.
func (s Sync) Check(g *rdf.Graph, scans ID) error {
	if g.Len() == 0 {
		return ErrNoSuch(scans)
	}
	volumes := Volumes(g, scans)
	for _, group := range slices.Sorted(maps.Keys(s[scans])) {
		if !slices.ContainsFunc(volumes, func(v Volume) bool { return v.ID == group }) {
			return fault.New(fault.NotFound, "%s has no image group %s.", scans.QName(), group.QName())
		}
	}
	return nil
}

func (s Sync) apply(g *rdf.Graph, scans ID, stamp Stamp) (synced []ID) {
	for _, v := range Volumes(g, scans) {
		pages, named := s[scans][v.ID]
		if !named {
			continue
		}
		class := "Synced"
		if v.Synced() || loggedSync(g, v.ID) {
			class = "ImagesUpdated"
		}
		g.Set(v.ID.Term(), totalPages, rdf.Integer(pages))
		stamp.log(g, scans, class, syncMessage, v.ID)
		synced = append(synced, v.ID)
	}
	return synced
}

func loggedSync(g *rdf.Graph, group ID) bool {
	return slices.ContainsFunc(g.Objects(Admin(g, group), logEntry), func(entry rdf.Term) bool {
		return legacySync.MatchString(entry.Value) || g.Has(entry, rdf.Type, ADM.Term("Synced")) || g.Has(entry, rdf.Type, ADM.Term("ImagesUpdated"))
	})
}
