package app

import (
	"net/http"

	"github.com/spf13/cobra"
)

func newWorkCommand() *cobra.Command {
	level := func(access string) func(string) object {
		return func(string) object { return object{"access": access} }
	}
	colleague := func(name string) object { return object{"uid": name, "permission": "publish"} }
	const permissions = "/contents/%s/permissions?strict=true"
	return newGroup("work", "Manage published works on a running server",
		apiCommand{use: "list", short: "List the works that you may publish", example: "work list",
			method: http.MethodGet, path: "/works", columns: []string{"id", "kind", "state", "access", "latest", "title"}},
		apiCommand{use: "show UUID", short: "Show a work's state, who may publish it, and its versions", example: `work show "$UUID"`,
			method: http.MethodGet, path: "/works/%s", format: formatWork},
		apiCommand{use: "open UUID", short: "Let everyone read a work", example: `work open "$UUID"`,
			method: http.MethodPut, path: "/contents/%s/access", body: level("open"), done: "open to everyone"},
		apiCommand{use: "restrict UUID", short: "Let only patrons and its own people read a work", example: `work restrict "$UUID"`,
			method: http.MethodPut, path: "/contents/%s/access", body: level("restricted"), done: "restricted"},
		apiCommand{use: "add-colleague UUID NAME", short: "Let another user publish a work", example: `work add-colleague "$UUID" ada`,
			method: http.MethodPost, path: permissions, body: colleague, asList: true, done: "may publish it"},
		apiCommand{use: "remove-colleague UUID NAME", short: "End a user's permission to publish a work", example: `work remove-colleague "$UUID" ada`,
			method: http.MethodDelete, path: permissions, body: colleague, asList: true, done: "may not publish it"})
}

func formatWork(work object) string {
	return formatTable(work, []string{"title", "kind", "state", "access", "latest", "publishers", "reason"}) + "\n" +
		formatTable(work["versions"], []string{"version", "state", "revised", "submitter", "message", "reason"})
}
