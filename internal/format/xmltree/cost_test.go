package xmltree

import (
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func allocatedBy(work func()) int64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return int64(after.TotalAlloc - before.TotalAlloc)
}

func TestTooManyNodesAreRefusedBeforeAnyIsMade(t *testing.T) {
	source := []byte("<a>" + strings.Repeat("<b/>", 100_000) + "</a>")
	assert.Less(t, allocatedBy(func() {
		_, err := Parse(source, Limits{MaxNodes: 100_000})
		assert.ErrorContains(t, err, "limit of 100000 nodes (--max-xml-nodes)")
	}), int64(2*len(source)))

	_, err := Parse([]byte("<!--a--><a><![CDATA[<b><b>]]><!-- <b><b> --><?c <b><b> ?><d></d></a>"), Limits{MaxNodes: 4})
	require.NoError(t, err, "what only looks like a node does not count")
}

func TestCostCoversTheTree(t *testing.T) {
	for _, part := range []string{"<b/>", "<b>x</b>", `<b c="" d="" e=""/>`, "<!---->", "text &amp; "} {
		source := []byte("<a>" + strings.Repeat(part, 10_000) + "</a>")
		assert.Less(t, allocatedBy(func() {
			_, err := Parse(source, Limits{})
			require.NoError(t, err)
		}), Cost(source), part)
	}
}
