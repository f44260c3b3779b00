// Package corpus finds test data that is kept outside the repository.
package corpus

import (
	"os"
	"path/filepath"
	"testing"
)

// Path joins elem to the folder of real books and baking cases that
// PRESSMARK_CORPUS names, or skips the test.
func Path(t testing.TB, elem ...string) string {
	t.Helper()
	return From(t, "PRESSMARK_CORPUS", elem...)
}

// Recipe is the path of a production recipe in the folder that
// PRESSMARK_TEST_RECIPES names, or skips the test.
func Recipe(t testing.TB, name string) string {
	t.Helper()
	return From(t, "PRESSMARK_TEST_RECIPES", name)
}

// From joins elem to the path in an environment variable, or skips the test.
func From(t testing.TB, variable string, elem ...string) string {
	t.Helper()
	root := os.Getenv(variable)
	if root == "" {
		t.Skipf("skipped: %s is not set", variable)
	}
	return filepath.Join(append([]string{root}, elem...)...)
}
