package cli

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
)

// remote is a command that makes one request to a running server.
type remote struct {
	use, short, example string
	args                int
	method              string
	// path holds one %s for each argument that names a thing.
	path string
	// body is nil for a request without one.
	body func(cmd *cobra.Command, args []string) map[string]any
	// columns are the fields of the reply to print; with none, done is printed.
	columns []string
	done    string
}

func (r remote) command(c *client) *cobra.Command {
	return &cobra.Command{
		Use: r.use, Short: r.short, Example: "  pressmark " + r.example, Args: cobra.ExactArgs(r.args),
		RunE: func(cmd *cobra.Command, args []string) error {
			path := r.path
			if strings.Contains(path, "%s") {
				path = fmt.Sprintf(path, url.PathEscape(args[0]))
			}
			var body, reply any
			if r.body != nil {
				body = r.body(cmd, args)
			}
			if r.columns == nil {
				if err := c.call(cmd.Context(), r.method, path, body, nil); err != nil {
					return err
				}
				return report(cmd, map[string]any{"id": args[0], "done": r.done}, args[0]+": "+r.done+"\n")
			}
			if err := c.call(cmd.Context(), r.method, path, body, &reply); err != nil {
				return err
			}
			return report(cmd, reply, table(reply, r.columns))
		},
	}
}

// table lays out one JSON object, or a list of them.
func table(reply any, columns []string) string {
	rows, isList := reply.([]any)
	if !isList {
		rows = []any{reply}
	}
	var text strings.Builder
	out := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(out, strings.ToUpper(strings.Join(columns, "\t")))
	for _, row := range rows {
		fields, _ := row.(map[string]any)
		cells := make([]string, len(columns))
		for i, column := range columns {
			cells[i] = cell(fields[column])
		}
		fmt.Fprintln(out, strings.Join(cells, "\t"))
	}
	_ = out.Flush() // a Builder cannot fail
	return text.String()
}

func cell(value any) string {
	switch value := value.(type) {
	case nil:
		return "-"
	case float64:
		return fmt.Sprintf("%.0f", value)
	}
	return strings.Join(strings.Fields(fmt.Sprint(value)), " ")
}

// given collects the flags that were set, under the names that the API uses.
func given(cmd *cobra.Command, body map[string]any, names ...string) map[string]any {
	for _, name := range names {
		flag := cmd.Flags().Lookup(name)
		switch {
		case !flag.Changed:
		case flag.Value.Type() == "stringSlice":
			body[name], _ = cmd.Flags().GetStringSlice(name)
		case flag.Value.Type() == "bool":
			body[name], _ = cmd.Flags().GetBool(name)
		default:
			body[name] = flag.Value.String()
		}
	}
	return body
}

func newGroup(use, short string, remotes ...remote) (group *cobra.Command, members []*cobra.Command) {
	var c client
	group = &cobra.Command{
		Use: use, Short: short, Example: "  pressmark " + remotes[0].example, Args: cobra.NoArgs, RunE: showHelp,
	}
	c.addFlags(group.PersistentFlags())
	for _, r := range remotes {
		members = append(members, r.command(&c))
	}
	group.AddCommand(members...)
	return group, members
}

func newUserCommand() *cobra.Command {
	columns := []string{"username", "fullname", "email", "groups", "vetted"}
	profile := func(cmd *cobra.Command, args []string) map[string]any {
		return given(cmd, map[string]any{"username": args[0]}, "fullname", "email", "password", "groups", "vetted")
	}
	group, members := newGroup("user", "Manage the users of a running server",
		remote{use: "add NAME", short: "Create a user", example: `user add ada --fullname "Ada Lovelace" --groups g:moderators`,
			args: 1, method: http.MethodPost, path: "/users", body: profile, columns: columns},
		remote{use: "set NAME", short: "Change a user", example: "user set ada --vetted",
			args: 1, method: http.MethodPut, path: "/users/%s", body: profile, columns: columns},
		remote{use: "list", short: "List the users", example: "user list", method: http.MethodGet, path: "/users", columns: columns},
		remote{use: "erase NAME", short: "Remove a user's private data for good, and keep their works", example: "user erase ada",
			args: 1, method: http.MethodDelete, path: "/users/%s", done: "erased"})
	for _, cmd := range members[:2] {
		cmd.Flags().String("fullname", "", "name under which they are credited")
		cmd.Flags().String("email", "", "e-mail address")
		cmd.Flags().String("password", "", "password; PRESSMARK_PASSWORD keeps it out of the process list")
		cmd.Flags().StringSlice("groups", nil, "groups of their logins, such as g:moderators")
		cmd.Flags().Bool("vetted", false, "whether their new works skip moderation")
	}
	return group
}

func newKeyCommand() *cobra.Command {
	columns := []string{"id", "key", "name", "user", "groups"}
	group, members := newGroup("key", "Manage the API keys of a running server",
		remote{use: "add NAME", short: "Create a key and show it, once", example: "key add laptop --user ada",
			args: 1, method: http.MethodPost, path: "/api-keys", columns: columns,
			body: func(cmd *cobra.Command, args []string) map[string]any {
				return given(cmd, map[string]any{"name": args[0]}, "user", "groups")
			}},
		remote{use: "list", short: "List the keys", example: "key list", method: http.MethodGet, path: "/api-keys", columns: columns},
		remote{use: "revoke ID", short: "Revoke a key", example: "key revoke 3", args: 1, method: http.MethodDelete, path: "/api-keys/%s", done: "revoked"})
	members[0].Flags().String("user", "", "user for whom the key acts")
	members[0].Flags().StringSlice("groups", nil, "groups of the key, such as g:trusted-publishers")
	return group
}

func newModerateCommand() *cobra.Command {
	group, members := newGroup("moderate", "Approve, reject and withdraw on a running server",
		remote{use: "list", short: "List the publications that wait", example: "moderate list",
			method: http.MethodGet, path: "/moderations?content=false", columns: []string{"id", "created", "publisher", "title", "publication_message"}},
		remote{use: "approve ID", short: "Approve a publication and vet its publisher", example: "moderate approve 7",
			args: 1, method: http.MethodPost, path: "/moderations/%s", done: "approved",
			body: func(*cobra.Command, []string) map[string]any { return map[string]any{"is_accepted": true} }},
		remote{use: "reject ID", short: "Reject a publication and erase its files", example: `moderate reject 7 --reason "Not a book"`,
			args: 1, method: http.MethodPost, path: "/moderations/%s", done: "rejected",
			body: func(cmd *cobra.Command, _ []string) map[string]any {
				return given(cmd, map[string]any{"is_accepted": false}, "reason")
			}},
		remote{use: "withdraw UUID", short: "Take a published book or page down", example: `moderate withdraw "$UUID" --reason "Copyright claim"`,
			args: 1, method: http.MethodPut, path: "/withdrawals/%s", done: "withdrawn",
			body: func(cmd *cobra.Command, _ []string) map[string]any {
				return given(cmd, map[string]any{}, "reason", "purge")
			}},
		remote{use: "restore UUID", short: "Undo a withdrawal", example: `moderate restore "$UUID"`,
			args: 1, method: http.MethodDelete, path: "/withdrawals/%s", done: "restored"})
	reject, withdraw := members[2], members[3]
	reject.Flags().String("reason", "", "what the publisher is told")
	withdraw.Flags().String("reason", "", "what readers are told")
	withdraw.Flags().Bool("purge", false, "erase its text and files too, so that it can never be restored")
	return group
}
