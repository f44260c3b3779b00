package layout

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAColourIsKeptWhereItIsLegible(t *testing.T) {
	brand, err := Branding{Color: "#1D4E89", HeaderColor: "fc0"}.Load()
	require.NoError(t, err)
	assert.Contains(t, brand.Style, "light-dark(#1d4e89, #")
	assert.Contains(t, brand.Style, "--header: #ffcc00; --header-ink: #000000")
	for _, c := range []colour{{255, 204, 0}, black, white, {0x1d, 0x4e, 0x89}} {
		assert.Greater(t, c.legibleOn(lightPanel, black).contrast(lightPanel), 4.5)
		assert.Greater(t, c.legibleOn(darkPanel, white).contrast(darkPanel), 4.5)
	}
}

func TestABadSettingIsNamed(t *testing.T) {
	for flag, b := range map[string]Branding{
		"--color": {Color: "red; }"}, "--header-color": {HeaderColor: "#12"}, "--logo": {Logo: "start.js"},
		"--logo: static/site.css must be": {Logo: "static/site.css"}, `--embed-origins: "*"`: {EmbedOrigins: []string{"*"}},
		"--embed-origins": {EmbedOrigins: []string{"https://a.example;script-src"}},
	} {
		_, err := b.Load()
		assert.ErrorContains(t, err, flag)
	}
}
