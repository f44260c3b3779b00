package manual_test

import (
	"os"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func deadLinks(pages []page) (dead []string) {
	anchors := map[string]map[string]bool{}
	for _, p := range pages {
		anchors[p.path] = p.anchors
	}
	for _, p := range pages {
		for _, link := range p.links {
			file, anchor, _ := strings.Cut(link, "#")
			target := p.path
			if file != "" {
				target = path.Join(path.Dir(p.path), file)
			}
			if _, err := os.Stat(path.Join(root, target)); !strings.Contains(link, "://") && (err != nil || anchor != "" && !anchors[target][anchor]) {
				dead = append(dead, p.path+": "+link)
			}
		}
	}
	return dead
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	assert.Empty(t, deadLinks(pagesOfTheManual(t)))

	faulty := parsePage("README.md", []byte("# Find\n## `/find`\n[a](#find-1) [b](#find-2) [c](go.mod) [d](docs/none.md)"))
	assert.Equal(t, []string{"README.md: #find-2", "README.md: docs/none.md"}, deadLinks([]page{faulty}))
}
