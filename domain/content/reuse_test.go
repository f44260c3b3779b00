package content_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
)

func TestWhatALicenceLetsAStrangerDo(t *testing.T) {
	named := func(name string) content.License {
		license, known := content.RecognizeLicense(name)
		require.True(t, known, name)
		return license
	}
	for _, c := range []struct {
		page     string
		reuse    content.Reuse
		in, want string
	}{
		{"CC0", content.Derive, "All rights reserved", ""},
		{"CC BY 3.0", content.Derive, "CC BY-NC-SA 4.0", ""},
		{"All rights reserved", content.Include, "All rights reserved", "allows no reuse"},
		{"https://example.org/terms", content.Include, "https://example.org/terms", "has terms that this server does not know"},
		{"CC BY-SA 3.0", content.Include, "CC BY-SA 4.0", ""},
		{"CC BY-SA 4.0", content.Include, "CC BY 4.0", "allows reuse only under the same licence"},
		{"CC BY-SA 4.0", content.Include, "CC BY-NC-SA 4.0", "allows reuse only under the same licence"},
		{"GFDL 1.3", content.Include, "CC BY-NC-SA 4.0", "allows reuse only under the same licence"},
		{"CC BY-NC 4.0", content.Derive, "CC BY-NC-SA 4.0", ""},
		{"CC BY-NC 4.0", content.Include, "CC BY 4.0", "allows reuse only under non-commercial terms"},
		{"CC BY-ND 4.0", content.Include, "CC BY 4.0", ""},
		{"CC BY-ND 4.0", content.Rework, "CC BY 4.0", "allows no changes, which baking makes"},
		{"CC BY-NC-ND 1.0", content.Derive, "CC BY-NC-SA 4.0", "allows no derived works"},
		{"CC BY-NC-ND 4.0", content.Include, "CC BY 4.0", "allows reuse only under non-commercial terms"},
	} {
		assert.Equal(t, c.want, named(c.page).Obstacle(c.reuse, named(c.in)), "%s in %s", c.page, c.in)
	}
}
