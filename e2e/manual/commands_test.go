package manual_test

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

//go:embed shell.bash
var shellPrelude string

var (
	usualServer = regexp.MustCompile(`(http://)?(localhost|127\.0\.0\.1):8080\b`)
	// Once the usual server is taken out, these are signs of another host or socket.
	otherAddress = regexp.MustCompile(`://|\blocalhost\b|\b\d+\.\d+\.\d+\.\d+\b|\w\.(org|com|net|io|edu|gov)\b|\bhost=|(--server|--listen|_SERVER|_LISTEN)[ =]+[^ =@]`)
	otherTool    = regexp.MustCompile(`(?m)(^|[|;&(])\s*(\w+=\S*\s+)*(make|go|git|npm|npx|docker|sudo|systemctl|apt-get)\s`)
	shellCommand = regexp.MustCompile(`(?m)^(\$ )?(curl|(bin/)?pressmark) `)
	blockTitle   = regexp.MustCompile(`title="([\w./-]+)"`)
	inBackground = regexp.MustCompile(`(?m) &( *#.*)?$`)
)

// runnable is the rule that docs/reference/api.md states.
func runnable(b block) bool {
	rest := usualServer.ReplaceAllString(b.text, "@")
	for _, s := range fakeServices {
		rest = s.example.ReplaceAllString(rest, "@")
	}
	return b.info == "sh" && !otherAddress.MatchString(rest) && !otherTool.MatchString(b.text)
}

func TestOnlyBlocksThatStayOnTheTestsOwnServersAreRun(t *testing.T) {
	for text, want := range map[string]bool{
		"curl localhost:8080/find":                                true,
		"pressmark publish a.epub --server http://127.0.0.1:8080": true,
		"curl localhost:8081/find":                                false,
		"curl press.example.org":                                  false,
		"pressmark publish a.epub --server press":                 false,
		"pressmark serve --database postgres://db/press":          true,
		"pressmark serve --database postgres://other/press":       false,
		"pressmark serve --database postgres://db/press?host=x":   false,
		"pressmark serve --blobs s3://press":                      false,
		"A=1 \\\n  go test ./...":                                 false,
		"pressmark verify && make test":                           false,
	} {
		assert.Equal(t, want, runnable(block{"sh", text}), text)
	}
}

// terminal is that of a user who has the demo running in another.
type terminal struct {
	home, address string
	// setUp is the block that the manual has them paste first.
	setUp string
}

func TestTheCommandsWork(t *testing.T) {
	t.Parallel()
	pages := pagesOfTheManual(t)
	term := terminal{home: pgtest.Dir(t)}
	data := filepath.Join(term.home, ".local/share/pressmark-demo")
	require.NoError(t, os.MkdirAll(filepath.Dir(data), 0o755))
	s := servertest.Launch(t, data, servertest.Command(t, "demo"))
	s.NextResult()
	term.address = strings.TrimPrefix(s.URL, "http://")
	term.setUp = pages[slices.IndexFunc(pages, func(p page) bool { return p.path == "docs/reference/api.md" })].blocks[0].text

	t.Run("unless they are wrong", func(t *testing.T) {
		for _, script := range []string{"curl localhost:8080/nothing", `echo "$(pressmark publish none.epub)"`, "pressmark serve --roles none", "echo $UNSET"} {
			assert.Error(t, term.run(t, pgtest.Dir(t), script), script)
		}
	})
	for _, p := range pages {
		t.Run(strings.ReplaceAll(strings.TrimPrefix(p.path, "docs/"), "/", "-"), func(t *testing.T) {
			t.Parallel()
			term.follow(t, p)
		})
	}
}

func (term terminal) follow(t *testing.T, p page) {
	dir, script := pgtest.Dir(t), ""
	for _, b := range p.blocks {
		switch title := blockTitle.FindStringSubmatch(b.info); {
		case title != nil:
			require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, title[1])), 0o700))
			require.NoError(t, os.WriteFile(filepath.Join(dir, title[1]), []byte(b.text), 0o600))
		case runnable(b):
			script += withFakeServices(t, b.text)
		case b.info == "sh":
			t.Logf("not run:\n%s", b.text)
		default:
			assert.NotRegexp(t, shellCommand, b.text, "mark this block as sh, so that it is run")
		}
	}
	if script == "" {
		return
	}
	for _, tool := range []string{"bash", "curl", "jq", "unzip", "uuidgen"} {
		if _, err := exec.LookPath(tool); err != nil && (tool == "bash" || strings.Contains(script, tool+" ") || strings.Contains(script, tool+")")) {
			t.Skipf("skipped: the page needs %s", tool)
		}
	}
	writeSamples(t, dir, script)
	err := term.run(t, dir, script, storesFor(t, script)...)
	if _, missing := exec.LookPath("pandoc"); missing != nil && err != nil && strings.Contains(err.Error(), "install pandoc") {
		t.Skip("skipped: the page needs pandoc")
	}
	require.NoError(t, err)
}

// run leaves no default in force that could reach the machine's own server or data.
func (term terminal) run(t *testing.T, dir, script string, variables ...string) error {
	script = inBackground.ReplaceAllString(usualServer.ReplaceAllString(script, "${1}"+term.address), "")
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "bash", "-c", shellPrelude+term.setUp+script)
	cmd.Dir, cmd.Env = dir, slices.Concat(variables, []string{
		"PATH=" + filepath.Dir(servertest.Binary(t)) + ":" + os.Getenv("PATH"), "HOME=" + term.home, "TMPDIR=" + dir, "TEST_ADDRESS=" + term.address,
		"PRESSMARK_SERVER=http://" + term.address, "PRESSMARK_LISTEN=127.0.0.1:0", "PRESSMARK_DATA=" + filepath.Join(dir, "data"),
	})
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	output, err := cmd.CombinedOutput()
	if err != nil || strings.Contains(string(output), "FAILED: ") {
		return fmt.Errorf("the script failed (%v):\n%s\n%s", cmd.ProcessState, script, output[max(0, len(output)-3000):])
	}
	return nil
}
