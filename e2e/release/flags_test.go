package release_test

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// command is a subcommand as its help describes it.
type command struct {
	words, arguments []string
	flags            []commandFlag
}

type commandFlag struct{ shorthand, name, kind, defaultValue string }

var (
	listedCommands = regexp.MustCompile(`(?s)Available Commands:\n(.*?)\n\n`)
	listedFlag     = regexp.MustCompile(`(?m)^ +(?:(-\w), )?--([\w-]+)(?: (\w+))?  .*?(?: (\(default [^)]*\)))?$`)
	usage          = regexp.MustCompile(`Usage:\n.*`)
	argument       = regexp.MustCompile(` [A-Z]+`)
)

// commands lists a command and all below it.
func (p program) commands(t *testing.T, words ...string) []command {
	out, err := p.command(t, append(words, "--help")...).Output()
	require.NoError(t, err)
	help := string(out)
	all := []command{{words: words, arguments: argument.FindAllString(usage.FindString(help), -1)}}
	for _, m := range listedFlag.FindAllStringSubmatch(help, -1) {
		all[0].flags = append(all[0].flags, commandFlag{m[1], m[2], m[3], m[4]})
	}
	if list := listedCommands.FindStringSubmatch(help); list != nil {
		for line := range strings.Lines(list[1]) {
			all = append(all, p.commands(t, append(slices.Clone(words), strings.Fields(line)[0])...)...)
		}
	}
	return all
}

func describeCommands(commands []command) (names []string) {
	for _, c := range commands {
		name := strings.Join(append([]string{"pressmark"}, c.words...), " ")
		names = append(names, name)
		for _, f := range c.flags {
			names = append(names, strings.TrimSpace(name+" --"+f.name+" "+f.kind+" "+f.defaultValue))
			if f.shorthand != "" {
				names = append(names, name+" "+f.shorthand+" for --"+f.name)
			}
		}
	}
	return names
}

func TestEveryCommandAndFlagOfTheReleaseExists(t *testing.T) {
	t.Parallel()
	old, now := release(t).commands(t), today(t)
	require.Contains(t, describeCommands(old), `pressmark serve --listen string (default "127.0.0.1:8080")`)
	assertNoneGone(t, describeCommands(old), describeCommands(now.commands(t)))

	// A bad value shows that a variable is read. No text is bad, so serve shows it for some of those.
	tried := map[string]bool{"help": true, "version": true}
	for _, c := range old {
		for _, f := range c.flags {
			if !tried[f.name] && !strings.HasPrefix(f.kind, "string") {
				tried[f.name] = true
				assertReadsVariable(t, now, c, "PRESSMARK_"+strings.ToUpper(strings.ReplaceAll(f.name, "-", "_")))
			}
		}
	}
}

func assertReadsVariable(t *testing.T, p program, c command, variable string) {
	args := slices.Concat(c.words, c.arguments)
	for _, f := range c.flags { // if the variable is ignored, the command fails on these before it does anything
		if f.name == "data" || f.name == "server" {
			args = append(args, "--"+f.name, os.DevNull+"/none")
		}
	}
	if len(c.words) == 0 {
		args = []string{"help"}
	}
	cmd := p.command(t, args...)
	cmd.Dir, cmd.Env = t.TempDir(), append(cmd.Env, variable+"=nonsense")
	out, _ := cmd.CombinedOutput()
	assert.Contains(t, string(out), variable+": ", "pressmark %s does not read %s", c.words, variable)
}
