package periodical_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/domain/periodical"
)

func pages(names ...string) (all []periodical.Page) {
	for _, name := range names {
		all = append(all, periodical.Page{Name: periodical.Stem(name)})
	}
	return all
}

func TestPlace(t *testing.T) {
	type placement = periodical.Placement
	three := pages("file:///x/my%20a.jp2", `C:\x\B.jp2`, "c.v2")
	require.Equal(t, placement{Pages: []int{2, 0, 1}, Spare: []int{3}, ByName: 3},
		periodical.Place(three, []string{"b.JPG", "c.v2.tif", "My A.png", "small/b.png"}), "by name")
	require.Equal(t, placement{Pages: []int{3, 2, 1}, Spare: []int{0}, ByOrder: 3},
		periodical.Place(three, []string{"p100.jpg", "p10.jpg", "P009.jpg", "p2.jpg"}), "by natural order")
	require.Equal(t, placement{Pages: []int{1, 0, -1}, ByName: 1, ByOrder: 1}, periodical.Place(three, []string{"b.jpg", "z.jpg"}), "by both")
}

func TestShare(t *testing.T) {
	issues := []periodical.Issue{
		{ID: "m_1", File: "one/tei.xml", Pages: pages("0001", "own")},
		{ID: "m_10", File: "ten/tei.xml", Pages: pages("0001")},
	}
	scans := []string{"ten/own.jpg", "ten/img/0001.jpg", "one/0001.jpg", "scans/m_10-p1.jpg", "scans/m_1/p1.jpg", "0001.jpg"}
	require.Equal(t, []int{0, 1, 0, 1, 0, -1}, periodical.Share(issues, scans))
	require.Equal(t, []int{-1}, periodical.Share(nil, scans[:1]))
}

func TestInherit(t *testing.T) {
	earlier := []periodical.Page{{Name: "a", Scan: "1"}, {Name: "b", Scan: "2"}}
	inserted, renamed := pages("a", "new", "b"), pages("x", "y")
	require.Equal(t, []int{2, 2}, []int{periodical.Inherit(inserted, earlier), periodical.Inherit(renamed, earlier)})
	require.Equal(t, []periodical.Page{{Name: "a", Scan: "1"}, {Name: "new"}, {Name: "b", Scan: "2"}}, inserted)
	require.Equal(t, []periodical.Page{{Name: "x", Scan: "1"}, {Name: "y", Scan: "2"}}, renamed)
}
