package scan_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/domain/scan"
)

func TestAPageTotalMustMatchTheUploadedFiles(t *testing.T) {
	for files, want := range map[int]string{0: "", 3: "", 2: "bdr:I1 is said to have 3 pages, and 2 files were uploaded."} {
		problem, found := scan.Disagreement("I1", 3, files)
		assert.Equal(t, want, problem)
		assert.Equal(t, want != "", found)
	}
}
