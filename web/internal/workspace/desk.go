// Package workspace serves the pages at which people work: authors, moderators,
// cataloguers and administrators. Each is a form that needs no script.
package workspace

import (
	"context"
	"log/slog"

	"github.com/jmoiron/sqlx"

	"pressmark/commands/accounts"
	catalogcommands "pressmark/commands/catalog"
	"pressmark/commands/curation"
	"pressmark/commands/publishing"
	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/projector"
	"pressmark/projections/catalog"
	"pressmark/projections/history"
	"pressmark/projections/rights"
	"pressmark/projections/settings"
	"pressmark/readapi/locate"
	"pressmark/web/internal/frame"
)

// Desk holds the pages.
type Desk struct {
	*frame.Frame
	DB     *sqlx.DB
	Log    eventlog.Log
	Runner *projector.Runner
	Logger *slog.Logger

	Works    locate.Locator
	Rights   rights.Reader
	History  history.Reader
	Settings settings.Reader
	Records  catalog.Reader

	Accounts   *accounts.Service
	Publishing *publishing.Service
	Curation   *curation.Service
	Catalog    *catalogcommands.Service

	// SignOn is nil without a provider, and MailPasswordLink without a mail server.
	SignOn           *SignOn
	MailPasswordLink func(ctx context.Context, username string, invited bool) error
	MaxBody          int64
}

var administrators = []access.Group{access.Administrators}

// Register adds the pages.
func (d *Desk) Register(r *httpkit.Router) {
	d.registerLogin(r)
	d.add(r, screen{template: "account", show: d.showAccount, act: d.saveAccount}, "/account")

	workspace := screen{template: "workspace", show: d.showWorkspace, act: d.submit, options: httpkit.StreamsBody, script: "desk-upload.js"}
	d.add(r, workspace, "/workspace", "/workspace/")
	r.Page("/publications/{id}", d.serve(screen{template: "publication", show: d.showPublication, script: "desk-live.js"}))
	d.add(r, screen{template: "requests", show: d.showRequests}, acceptancePath, "/users/role-acceptance")
	d.add(r, screen{template: "acceptance", show: d.showAcceptance, act: d.answer}, acceptancePath+"{ident}", acceptancePath+"{ident}/")

	d.add(r, screen{template: "withdrawals", groups: access.Moderating, show: d.showWithdrawals, act: d.withdraw}, withdrawalsPath)
	queue := screen{template: "moderation", groups: access.Moderating, show: d.showQueue, script: "desk-queue.js"}
	d.add(r, queue, queuePath, "/a/moderation")
	queue.act = d.moderate
	r.Post(queuePath+"{id}", d.serve(queue))

	d.add(r, screen{template: "cataloguing", groups: record.Editors, show: d.showCataloguing}, "/workspace/catalogue")
	d.add(r, screen{template: "record", groups: record.Editors, show: d.showRecord, act: d.saveRecord, script: "desk-editor.js"}, "/records/{qname}/edit")
	d.add(r, screen{template: "outline", groups: record.Editors, show: d.showOutline, act: d.saveOutline}, "/records/{qname}/outline")

	d.add(r, screen{template: "status", groups: administrators, show: d.showStatus, act: d.retry}, "/admin/status", "/admin", "/admin/")
	d.add(r, screen{template: "users", groups: administrators, show: d.showUsers, act: d.invite}, "/admin/users")
	d.add(r, screen{template: "user", groups: administrators, show: d.showUser, act: d.changeUser}, "/admin/users/{username}")
	d.add(r, screen{template: "keys", groups: administrators, show: d.showKeys, act: d.changeKeys}, "/admin/keys")
	d.add(r, screen{template: "recipes", groups: administrators, show: d.showRecipes, act: d.saveRecipe, script: "desk-editor.js"}, "/admin/recipes")
}
