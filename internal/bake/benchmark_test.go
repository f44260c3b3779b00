package bake_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/bake"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/testkit/corpus"
)

// BenchmarkStatistics times the steps of a bake one by one, for profiling.
func BenchmarkStatistics(b *testing.B) {
	source := string(read(b, corpus.Recipe(b, "statistics.css")))
	document := read(b, corpus.Path(b, "baking", "books", "statistics.raw.xhtml.gz"))
	r, root := compile(b, source), parse(b, document)
	b.Run("compile", func(b *testing.B) {
		for b.Loop() {
			compile(b, source)
		}
	})
	b.Run("parse", func(b *testing.B) {
		for b.Loop() {
			parse(b, document)
		}
	})
	b.Run("bake", func(b *testing.B) {
		for b.Loop() {
			b.StopTimer()
			fresh := parse(b, document)
			b.StartTimer()
			_, err := r.Bake(b.Context(), fresh, bake.Options{})
			require.NoError(b, err)
		}
	})
	b.Run("write", func(b *testing.B) {
		for b.Loop() {
			xmltree.Document(root)
		}
	})
}
