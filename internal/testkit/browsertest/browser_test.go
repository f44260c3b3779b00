package browsertest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheChecksCanFail(t *testing.T) {
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "img-src 'none'")
		fmt.Fprintf(w, `<!DOCTYPE html><html lang=en><title>A page</title><p style="color:#ddd">Faint %d</p><img src=/a.png>
			<form><label>Word <input name=q value=old></label> <button>Send</button></form><script>missing()</script>`, len(r.FormValue("q")))
	}))
	defer site.Close()
	tab := Open(t, site.URL).Go("/")
	violations := strings.Join(tab.Violations(), "\n")
	require.Contains(t, violations, "color-contrast")
	require.Contains(t, violations, "image-alt")
	faults := strings.Join(tab.Faults(), "\n")
	require.Contains(t, faults, "a script threw")
	require.Regexp(t, "Content.Security.Policy", faults)

	tab.Script(false).Go("/").Fill("Word", "seven!!").Press("Send").Shows("Faint 7")
	require.NotContains(t, strings.Join(tab.Faults(), "\n"), "a script threw")
}
