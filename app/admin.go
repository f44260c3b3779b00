package app

import (
	"net/http"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func newUserCommand() *cobra.Command {
	columns := []string{"username", "fullname", "email", "groups", "vetted"}
	user := func(name string) object { return object{"username": name} }
	profile := func(flags *pflag.FlagSet) {
		flags.String("fullname", "", "name under which they are credited")
		flags.String("email", "", "e-mail address")
		flags.String("password", "", "password; PRESSMARK_PASSWORD keeps it out of the process list")
		flags.StringSlice("groups", nil, "groups of their logins, such as g:moderators")
		flags.Bool("vetted", false, "whether their new works skip moderation")
	}
	return newGroup("user", "Manage the users of a running server",
		apiCommand{use: "add NAME", short: "Create a user", example: `user add ada --fullname "Ada Lovelace" --groups g:moderators`,
			method: http.MethodPost, path: "/users", body: user, flags: profile, columns: columns},
		apiCommand{use: "set NAME", short: "Change a user", example: "user set ada --vetted",
			method: http.MethodPut, path: "/users/%s", body: user, flags: profile, columns: columns},
		apiCommand{use: "list", short: "List the users", example: "user list", method: http.MethodGet, path: "/users", columns: columns},
		apiCommand{use: "erase NAME", short: "Remove a user's private data for good, and keep their works", example: "user erase ada",
			method: http.MethodDelete, path: "/users/%s", done: "erased",
			warning: func(name string, _ *pflag.FlagSet) string {
				return "This erases the name, address, password, keys and unpublished uploads of " + name + "."
			}})
}

func newKeyCommand() *cobra.Command {
	columns := []string{"id", "key", "name", "user", "groups"}
	return newGroup("key", "Manage the API keys of a running server",
		apiCommand{use: "add NAME", short: "Create a key and show it, once", example: "key add laptop --user ada",
			method: http.MethodPost, path: "/api-keys", columns: columns,
			body: func(name string) object { return object{"name": name} },
			flags: func(flags *pflag.FlagSet) {
				flags.String("user", "", "user for whom the key acts")
				flags.StringSlice("groups", nil, "groups of the key, such as g:trusted-publishers")
			}},
		apiCommand{use: "list", short: "List the keys", example: "key list", method: http.MethodGet, path: "/api-keys", columns: columns},
		apiCommand{use: "revoke ID", short: "Revoke a key", example: "key revoke 3", method: http.MethodDelete, path: "/api-keys/%s", done: "revoked"})
}

func newJobCommand() *cobra.Command {
	return newGroup("job", "See and retry the failed jobs of a running server",
		apiCommand{use: "list", short: "List the jobs that are failing or were given up", example: "job list",
			method: http.MethodGet, path: "/jobs", columns: []string{"id", "kind", "key", "state", "attempts", "problem"}},
		apiCommand{use: "retry ID", short: "Run a job again now", example: "job retry 42", method: http.MethodPost, path: "/jobs/%s/retry", done: "queued"})
}

func newModerateCommand() *cobra.Command {
	return newGroup("moderate", "Approve, send back, reject and withdraw on a running server",
		apiCommand{use: "list", short: "List the publications that wait", example: "moderate list",
			method: http.MethodGet, path: "/moderations?content=false", columns: []string{"id", "created", "publisher", "title", "publication_message"}},
		apiCommand{use: "approve ID", short: "Approve a publication and vet its publisher", example: "moderate approve 7",
			method: http.MethodPost, path: "/moderations/%s", done: "approved",
			body: func(string) object { return object{"is_accepted": true} },
			flags: func(flags *pflag.FlagSet) {
				flags.Bool("vet", true, "also trust its publisher; --vet=false approves this upload alone")
			}},
		apiCommand{use: "changes ID", short: "Send a publication back for changes", example: `moderate changes 7 --reason "Chapter 2 is missing"`,
			method: http.MethodPost, path: "/moderations/%s", done: "sent back",
			body:  func(string) object { return object{"is_accepted": false, "changes": true} },
			flags: func(flags *pflag.FlagSet) { flags.String("reason", "", "what the publisher should change") }},
		apiCommand{use: "backlog NAME", short: "List the publications that trusting a user would release", example: "moderate backlog ada",
			method: http.MethodGet, path: "/trust/%s", list: "releases", columns: []string{"id", "created", "title"}},
		apiCommand{use: "trust NAME", short: "Let a user's uploads skip moderation, those that wait too", example: "moderate trust ada",
			method: http.MethodPut, path: "/trust/%s", done: "trusted"},
		apiCommand{use: "distrust NAME", short: "Send a user's new works to the moderators again", example: "moderate distrust ada",
			method: http.MethodDelete, path: "/trust/%s", done: "no longer trusted"},
		apiCommand{use: "reject ID", short: "Reject a publication and erase its files", example: `moderate reject 7 --reason "Not a book"`,
			method: http.MethodPost, path: "/moderations/%s", done: "rejected",
			body:  func(string) object { return object{"is_accepted": false} },
			flags: func(flags *pflag.FlagSet) { flags.String("reason", "", "what the publisher is told") }},
		apiCommand{use: "withdraw UUID", short: "Take a published work or one version down, or correct the reason", example: `moderate withdraw "$UUID" --reason "Copyright claim"`,
			method: http.MethodPut, path: "/withdrawals/%s", done: "withdrawn",
			body: func(string) object { return object{} },
			flags: func(flags *pflag.FlagSet) {
				flags.String("reason", "", "what readers are told")
				flags.String("version", "", "the one version to withdraw, such as 2.1")
				flags.Bool("purge", false, "erase its text and files too, so that it can never be restored")
			},
			warning: func(work string, flags *pflag.FlagSet) string {
				if purge, _ := flags.GetBool("purge"); !purge {
					return ""
				}
				if version, _ := flags.GetString("version"); version != "" {
					work += "@" + version
				}
				return "This erases the text and files of " + work + "."
			}},
		apiCommand{use: "restore UUID", short: "Undo a withdrawal", example: `moderate restore "$UUID"`,
			method: http.MethodDelete, path: "/withdrawals/%s", done: "restored",
			body:  func(string) object { return object{} },
			flags: func(flags *pflag.FlagSet) { flags.String("version", "", "the one version to restore, such as 2.1") }})
}

func newUploadCommand() *cobra.Command {
	columns := []string{"publication", "status", "release_at", "waiting_for", "reason"}
	return newGroup("upload", "Follow, reschedule and cancel your uploads on a running server",
		apiCommand{use: "show ID", short: "Show where a publication stands", example: "upload show 7",
			method: http.MethodGet, path: "/publications/%s", columns: columns},
		apiCommand{use: "cancel ID", short: "Cancel a publication that waits, and erase it", example: "upload cancel 7",
			method: http.MethodDelete, path: "/publications/%s", done: "cancelled"},
		apiCommand{use: "schedule ID", short: "Move or lift the embargo of a publication that waits", example: "upload schedule 7 --release-at 2027-06-01",
			method: http.MethodPatch, path: "/publications/%s", columns: columns, body: func(string) object { return object{} },
			flags: func(flags *pflag.FlagSet) { flags.String("release-at", "", "a date, an RFC 3339 time, or now") }})
}
