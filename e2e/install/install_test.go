// Package install_test tries the packages, the files in deploy and the help, as an operator would.
package install_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

const root = "../.."

var book = epubtest.Ordinary{Identifier: "urn:example:tides", Title: "Tides", Spine: []epubtest.Item{{Title: "One", Body: "<p>neap</p>"}}}.Bytes()

func run(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s: %s", cmd, out)
	return string(out)
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(root, path))
	require.NoError(t, err)
	return string(data)
}

func TestThePackagedProgramsPublishABook(t *testing.T) {
	t.Parallel()
	pack := exec.Command(root+"/deploy/dist", t.TempDir())
	pack.Env = append(os.Environ(), "PROGRAM="+servertest.Binary(t))
	for _, packed := range strings.Fields(run(t, pack)) {
		folder := t.TempDir()
		program := folder + "/pressmark"
		if strings.HasSuffix(packed, ".deb") {
			run(t, exec.Command("dpkg-deb", "--extract", packed, folder))
			program = folder + regexp.MustCompile(`ExecStart=(\S+)`).FindStringSubmatch(read(t, "deploy/pressmark.service"))[1]
			require.FileExists(t, folder+"/usr/share/bash-completion/completions/pressmark")
		} else {
			run(t, exec.Command("tar", "-xzf", packed, "--strip-components=1", "-C", folder))
		}
		command := func(args ...string) *exec.Cmd {
			cmd := servertest.Command(t, args...)
			cmd.Path, cmd.Dir = program, folder
			return cmd
		}
		s := servertest.Launch(t, t.TempDir(), command("serve", "--database", pgtest.URL(t)))
		require.NoError(t, os.WriteFile(folder+"/book.epub", book, 0o644))
		printed := run(t, command("publish", "book.epub", "--server", s.URL, "--key", s.Admin.Secret()))
		s.Browser().Follow(regexp.MustCompile(`http://\S+`).FindString(printed)).Is(200).Has("Tides")
	}
}

func TestDeploymentFilesNameOnlyRealSettingsAndFiles(t *testing.T) {
	t.Parallel()
	help := run(t, servertest.Command(t, "serve", "--help"))
	for _, file := range []string{"Dockerfile", "compose.yaml", "compose.cluster.yaml", "pressmark.service"} {
		settings := regexp.MustCompile(`PRESSMARK_(\w+)`).FindAllStringSubmatch(read(t, "deploy/"+file), -1)
		require.NotEmpty(t, settings, file)
		for _, setting := range settings {
			require.Regexp(t, setting[0]+`\b|--`+strings.ToLower(strings.ReplaceAll(setting[1], "_", "-"))+` `, help, file)
		}
	}
	for _, copied := range regexp.MustCompile(`(?m)^COPY ([^-].*) \S+$`).FindAllStringSubmatch(read(t, "deploy/Dockerfile"), -1) {
		for _, source := range strings.Fields(copied[1]) {
			_, err := os.Stat(filepath.Join(root, source))
			require.NoError(t, err)
		}
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	t.Parallel()
	var visit func(words ...string)
	visited := 0
	visit = func(words ...string) {
		help := run(t, servertest.Command(t, append(words, "--help")...))
		require.Regexp(t, `Examples:\n.*pressmark `+strings.Join(words, " "), help)
		_, commands, _ := strings.Cut(help, "Available Commands:\n")
		commands, _, _ = strings.Cut(commands, "\n\n")
		for line := range strings.Lines(commands) {
			visit(append(words[:len(words):len(words)], strings.Fields(line)[0])...)
			visited++
		}
	}
	visit()
	require.Greater(t, visited, 20)
	require.Regexp(t, `^pressmark v\d+\.\d+\.\d+`, run(t, servertest.Command(t, "--version")))
	require.Contains(t, run(t, servertest.Command(t, "__complete", "serve", "--pub")), "--public-url")
}
