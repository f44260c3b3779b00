package catalog_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/servertest"
)

func TestReservingIDs(t *testing.T) {
	s := start(t)
	put := func(path string) string { return s.Admin.Put(path, nil).Is(200).Body }
	load(s, "P1AB2", person("P1AB2", "Two", ""), "P1AB4", person("P1AB4", "Four", ""),
		"W9", prefixes+`bdr:W9 bdo:instanceHasVolume bdr:I1 . bdr:I1 a bdo:ImageGroup .`)

	s.Get("/ID/P1AB").Is(404)
	require.Equal(t, "P1AB1\nP1AB3\nP1AB5", put("/ID/P1AB?n=3"))
	require.Equal(t, "P1AB5", s.Get("/ID/P1AB").Is(200).Body)
	require.Equal(t, "I2", put("/ID/I"))
	require.Equal(t, []string{"MW1AB1", "W1AB2", "WA1AB3", "O1AB4", "IE1AB5", "WAS1AB1"},
		[]string{put("/ID/MW1AB"), put("/ID/W1AB"), put("/ID/WA1AB"), put("/ID/O1AB"), put("/ID/IE1AB"), put("/ID/WAS1AB")})
	require.Equal(t, []string{"W1AB40", "W1AB40", "WA1AB7", "MW1AB41"},
		[]string{put("/ID/full/W1AB40"), put("/ID/full/W1AB40"), put("/ID/WA1AB/WA1AB7"), put("/ID/MW1AB")})
	require.Equal(t, "W1AB41", s.Get("/ID/W1AB").Body)
	s.Admin.Put("/ID/full/P1AB2", nil).Is(422)
	for _, bad := range []string{"X", "P1A", "P00EGS", "p", "P%00", "P?n=0", "P?n=-1", "P?n=x", "P?n=", "P?n=1001", "full/P", "full/X1", "full/P99999999999999999999"} {
		s.Admin.Put("/ID/"+bad, nil).Is(400)
	}
	s.Admin.Post("/catalog/import", object{"counters": object{"P00EGS": 1017}}).Is(200)
	require.Equal(t, "P00EGS1018", put("/ID/P00EGS"))

	servers := []*servertest.Server{s, servertest.StartOn(t, s.Data, s.Database)}
	numbers := map[string]bool{}
	for _, r := range together(32, func(i int) reply {
		return s.Admin.At(servers[i%2]).Put([]string{"/ID/MW2CD?n=3", "/ID/W2CD?n=3", "/ID/WA2CD?n=3"}[i%3], nil).Is(200)
	}) {
		for id := range strings.SplitSeq(r.Body, "\n") {
			_, number, _ := strings.Cut(id, "2CD")
			numbers[number] = true
		}
	}
	require.Len(t, numbers, 96)
}
