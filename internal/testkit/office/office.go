// Package office has LibreOffice save spreadsheets, as its users do.
package office

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Resave opens a CSV file with the detection of numbers and dates on. It gives the file saved as
// XLSX, and that saved as CSV again. The test is skipped where Calc is not installed.
func Resave(t testing.TB, csv []byte) (asXLSX, asCSV []byte) {
	t.Helper()
	if !hasCalc() {
		t.Skip("skipped: this test needs LibreOffice Calc")
	}
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "sheet.csv"), csv, 0o600))
	convert := func(to string, args ...string) []byte {
		cmd := exec.CommandContext(t.Context(), "soffice", append([]string{"-env:UserInstallation=file://" + dir + "/profile", "--headless", "--convert-to", to}, args...)...)
		cmd.Dir = dir
		output, err := cmd.CombinedOutput()
		require.NoError(t, err, string(output))
		extension, _, _ := strings.Cut(to, ":")
		saved, err := os.ReadFile(filepath.Join(dir, "sheet."+extension))
		require.NoError(t, err, string(output))
		return saved
	}
	return convert("xlsx", "--infilter=CSV:44,34,76,1,,1033,false,true", "sheet.csv"), convert("csv:Text - txt - csv (StarCalc):44,34,76", "sheet.xlsx")
}

// hasCalc looks for Calc's library, as soffice comes with any part of LibreOffice.
func hasCalc() bool {
	program, err := exec.LookPath("soffice")
	if err == nil {
		program, err = filepath.EvalSymlinks(program)
	}
	if err == nil {
		_, err = os.Stat(filepath.Join(filepath.Dir(program), "libsclo.so"))
	}
	return err == nil
}
