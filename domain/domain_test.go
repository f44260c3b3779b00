package domain_test

import (
	"embed"
	"io/fs"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

//go:embed */*.go
var source embed.FS

//go:embed recorded/testdata/events.jsonl
var samples string

// The tests of recorded decode each sample, so this also finds an event that no catalog lists.
func TestEveryDeclaredEventTypeHasAStoredSample(t *testing.T) {
	declaration := regexp.MustCompile(`\) EventType\(\) string\s*\{\s*return ("[^"]+")`)
	files, err := fs.Glob(source, "*/*.go")
	require.NoError(t, err)
	declared := 0
	for _, name := range files {
		text, err := source.ReadFile(name)
		require.NoError(t, err)
		for _, match := range declaration.FindAllStringSubmatch(string(text), -1) {
			if !strings.HasSuffix(name, "_test.go") {
				declared++
				assert.True(t, strings.Contains(samples, `"type":`+match[1]), "add a sample of %s to recorded/testdata/events.jsonl", match[1])
			}
		}
	}
	require.Positive(t, declared)
}
