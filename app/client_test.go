package app

import (
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"io"

	"github.com/stretchr/testify/require"
)

func execute(t *testing.T, args ...string) (printed string, err error) {
	var out strings.Builder
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(&out)
	root.SetErr(&out)
	err = root.ExecuteContext(t.Context())
	return out.String(), err
}

// A proxy answers so when it is asked over plain HTTP.
func TestARedirectIsNoSuccess(t *testing.T) {
	proxy := httptest.NewServer(http.RedirectHandler("/elsewhere", http.StatusMovedPermanently))
	defer proxy.Close()
	for _, command := range []string{"moderate withdraw 7 --purge", "moderate approve 7", "key revoke 3", "user erase ada", "user list"} {
		printed, err := execute(t, append(strings.Fields(command), "--server", proxy.URL, "--key", "key")...)
		require.ErrorContains(t, err, "the server redirects to /elsewhere", command)
		require.Empty(t, printed, command)
	}
}

func TestAMistypedSubcommandFails(t *testing.T) {
	for _, group := range newRootCommand().Commands() {
		if group.HasSubCommands() {
			_, err := execute(t, group.Name(), "imprt")
			require.ErrorContains(t, err, `unknown command "imprt"`, group.Name())
		}
	}
}

func TestAFolderIsSentUnderItsOwnName(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("issue/scans", 0o700))
	t.Chdir("issue")
	files, err := filesAt([]string{".", "scans/..", "../issue/"}, nil)
	require.NoError(t, err)
	for _, file := range files {
		require.Equal(t, "issue.zip", file.name)
	}
}

func TestOnlyACommandsOwnFlagsAreSent(t *testing.T) {
	sent := make(chan string, 1)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		sent <- r.Method + " " + r.RequestURI + " " + string(body)
		_, _ = io.WriteString(w, "{}")
	}))
	defer server.Close()
	t.Setenv("PRESSMARK_PASSWORD", "sesame")
	_, err := execute(t, "user", "set", "a/b", "--vetted=false", "--groups", "x,y", "--json", "--server", server.URL, "--key", "key")
	require.NoError(t, err)
	require.Equal(t, `PUT /users/a%2Fb {"groups":["x","y"],"password":"sesame","username":"a/b","vetted":false}`, <-sent)
}
