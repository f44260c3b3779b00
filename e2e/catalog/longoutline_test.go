package catalog_test

import (
	"fmt"
	"strings"
	"testing"

	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/servertest"
)

// longOutline uploads sections of one text each for the instance MW{number}, and returns the ids of the texts.
func longOutline(s *servertest.Server, number string, rows int) (texts []string) {
	load(s, "MW"+number, instance(number), "W"+number, scans(number, 1, ""))
	var sheet strings.Builder
	for i := 1; i <= rows/2; i++ {
		fmt.Fprintf(&sheet, ",X,,S,Section %d.@en,,,,,,,1,2,1,1\n,,X,T,Text %[1]d.@en,,,,,,,1,2,1,1\n", i)
	}
	csvOf(s.Admin).Put("/outline/csv/bdr:W"+number, header+sheet.String()).Is(201)
	return s.Get("/outline/tree/bdr:W" + number).Strs("parts.#.parts.0.id")
}

func TestALongOutlineIsShownALevelAndAPageAtATime(t *testing.T) {
	s := start(t)
	texts := longOutline(s, "1", 402)
	for _, path := range []string{"/records/bdr:MW1", "/records/bdr:O1"} {
		s.Browser().Get(path).Is(200).Has("Section 100.", "parts=2").Lacks("Section 101.", "Text 1.")
		s.Browser().Get(path + "?parts=3").Has("Section 201.").Lacks("Section 200.")
	}
	section := s.Get("/outline/tree/bdr:W1").Str("parts.200.id")
	s.Browser().Get("/records/"+section).Is(200).Has("Text 201.", texts[200]).Lacks("Text 200.")
}

// Each address differs, so that no page comes from the cache.
func BenchmarkPagesOfALongOutline(b *testing.B) {
	s := servertest.Start(b)
	numbers, texts := map[bool]string{false: "1", true: "2"}, map[bool][]string{false: longOutline(s, "1", 2000), true: longOutline(s, "2", 20_000)}
	s.Idle()
	s.DB().MustExec(`ANALYZE`)
	for work, path := range map[string]func(large bool, round int) string{
		"One part of an outline":      func(large bool, round int) string { return texts[large][round] },
		"The record of an outline":    func(large bool, _ int) string { return "bdr:O" + numbers[large] },
		"The revisions of an outline": func(large bool, _ int) string { return "bdr:O" + numbers[large] + "/revisions" },
	} {
		bench.Tenfold(b, work+" of 20,000 rows", "of 2,000", 100, func(large bool, round int) {
			s.Browser().Get(fmt.Sprint("/records/", path(large, round), "?round=", round)).Is(200)
		})
	}
}
