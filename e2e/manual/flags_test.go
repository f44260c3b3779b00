package manual_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/servertest"
)

// command is the program or one of its subcommands, as its help describes it.
type command struct {
	flags []string
	below map[string]command
}

var (
	listedCommands = regexp.MustCompile(`(?s)Available Commands:\n(.*?)\n\n`)
	listedFlag     = regexp.MustCompile(`(?m)^ +(?:-\w, )?(--[\w-]+)`)
)

func readHelp(t *testing.T, words ...string) command {
	help, _, err := servertest.Run(t, append(words, "--help")...)
	require.NoError(t, err)
	c := command{below: map[string]command{}}
	for _, flag := range listedFlag.FindAllStringSubmatch(help, -1) {
		c.flags = append(c.flags, flag[1])
	}
	if list := listedCommands.FindStringSubmatch(help); list != nil {
		for line := range strings.Lines(list[1]) {
			name := strings.Fields(line)[0]
			c.below[name] = readHelp(t, append(slices.Clone(words), name)...)
		}
	}
	return c
}

func (c command) hasAnywhere(flag string) bool {
	for _, sub := range c.below {
		if sub.hasAnywhere(flag) {
			return true
		}
	}
	return slices.Contains(c.flags, flag)
}

var (
	quotedOrComment = regexp.MustCompile(`"[^"$\n]*"|'[^'\n]*'|(?m:(^| )#.*)|\\\n`)
	invocation      = regexp.MustCompile(`(?m)(?:^|[|;&(])\s*(?:\w+=\S*\s+|sudo (?:-u \S+ )?)*(?:\S*/)?pressmark ([^|;&)\n]*)`)
	leadingFlag     = regexp.MustCompile(`^--[a-z][\w-]*`)
)

// unknownIn lists the subcommands and flags in a script that the program lacks.
func (c command) unknownIn(script string) (unknown []string) {
	for _, call := range invocation.FindAllStringSubmatch(quotedOrComment.ReplaceAllString(script, " "), -1) {
		at, words := c, strings.Fields(call[1])
		for ; len(words) > 0 && len(at.below) > 0 && !strings.HasPrefix(words[0], "-"); words = words[1:] {
			sub, known := at.below[words[0]]
			if at = sub; !known {
				unknown = append(unknown, words[0])
			}
		}
		for _, word := range words {
			if flag := leadingFlag.FindString(word); flag != "" && !slices.Contains(at.flags, flag) {
				unknown = append(unknown, flag)
			}
		}
	}
	return unknown
}

func TestEverySubcommandAndFlagExists(t *testing.T) {
	t.Parallel()
	program := readHelp(t)
	for _, p := range pagesOfTheManual(t) {
		for _, b := range p.blocks {
			assert.Empty(t, program.unknownIn(b.text), "%s:\n%s", p.path, b.text)
		}
		for _, span := range p.spans {
			script := span
			if first, _, _ := strings.Cut(span, " --"); program.below[first].flags != nil {
				script = "pressmark " + span
			}
			assert.Empty(t, program.unknownIn(script), "%s: %s", p.path, span)
			if flag := leadingFlag.FindString(span); flag != "" {
				assert.True(t, program.hasAnywhere(flag), "%s: no command has the flag %s", p.path, flag)
			}
		}
	}
	assert.Equal(t, []string{"ad", "--siglum"}, program.unknownIn("X=$(pressmark user ad)\nA=1 bin/pressmark serve --data d \\\n --siglum x # --none"))
}
