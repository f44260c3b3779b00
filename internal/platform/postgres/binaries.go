package postgres

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
)

const oldestMajor = 14

// installDirs are where packages put the server's programs, off the PATH.
var installDirs = []string{
	"/usr/lib/postgresql/*/bin", // Debian, Ubuntu
	"/usr/pgsql-*/bin",          // RHEL, Fedora
	"/usr/libexec/postgresql*",  // Alpine
	"/usr/lib/postgresql*/bin",  // SUSE
	"/opt/homebrew/opt/postgresql*/bin",
	"/usr/local/opt/postgresql*/bin",
	"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",
	"/Applications/Postgres.app/Contents/Versions/*/bin",
	"/usr/local/pgsql/bin",
}

var (
	majorPattern    = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)
	errNotInstalled = errors.New("PostgreSQL " + strconv.Itoa(oldestMajor) + " or later is not installed: run " +
		"`apt-get install postgresql`, `dnf install postgresql-server` or `brew install postgresql`, " +
		"or name a running server with --database")
)

// findBinaries returns the folder of the programs of the wanted major version,
// or of the newest if none is wanted.
func findBinaries(ctx context.Context, wanted, cluster string) (string, error) {
	newest, newestDir := 0, ""
	for _, dir := range candidates() {
		major := majorIn(ctx, dir)
		if major > 0 && strconv.Itoa(major) == wanted {
			return dir, nil
		}
		if major > newest {
			newest, newestDir = major, dir
		}
	}
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case wanted != "":
		return "", otherVersion(cluster, wanted, newest)
	case newest < oldestMajor:
		return "", errNotInstalled
	}
	return newestDir, nil
}

func otherVersion(cluster, wanted string, installed int) error {
	advice := fmt.Sprintf("Nothing was changed. Install PostgreSQL %s (`apt-get install postgresql-%[1]s`, or put its programs on the PATH) and start again", wanted)
	if installed == 0 {
		return fmt.Errorf("%s was made by PostgreSQL %s, and this machine has none. %s", cluster, wanted, advice)
	}
	return fmt.Errorf("%s was made by PostgreSQL %s, and this machine has %d, which cannot read it. %s. "+
		"To move to %[3]d, run `pressmark backup` while %[2]s is installed, remove %[2]s, and `pressmark restore` into a new data folder",
		cluster, wanted, installed, advice)
}

func candidates() (dirs []string) {
	if program, err := exec.LookPath("initdb"); err == nil {
		if program, err = resolve(program); err == nil {
			dirs = append(dirs, filepath.Dir(program))
		}
	}
	for _, pattern := range installDirs {
		matches, _ := filepath.Glob(pattern)
		dirs = append(dirs, matches...)
	}
	return dirs
}

// majorIn is 0 for a folder without a server, such as a client package's.
func majorIn(ctx context.Context, dir string) int {
	if _, err := os.Stat(filepath.Join(dir, "initdb")); err != nil {
		return 0
	}
	output, _ := exec.CommandContext(ctx, filepath.Join(dir, "postgres"), "--version").Output()
	match := majorPattern.FindSubmatch(output)
	if match == nil {
		return 0
	}
	major, _ := strconv.Atoi(string(match[1]))
	return major
}
