GO := deploy/go
# The program is static. With one setting for all, no package is compiled twice.
export CGO_ENABLED := 0

.PHONY: fuzz race dist help build demo test test-quick lint bench chaos postgres browser converters

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile

build: browser ## Build bin/pressmark
	$(GO) build -o bin/pressmark .

demo: build postgres converters ## Serve sample content
	bin/pressmark demo

# The end-to-end tests share one binary. -count 1, as Go's test cache cannot see its sources.
# -vet off, as the linter has run it. One package more than there are cores, as each often waits.
test: postgres browser ## Run all tests
	$(GO) build -ldflags=-w -o bin/pressmark-test .
	PRESSMARK_TEST_BINARY="$(CURDIR)/bin/pressmark-test" $(GO) test -count 1 -vet off -p $$(($$(nproc) + 1)) -timeout 14m ./...

test-quick: postgres browser ## Run all tests but those in e2e/
	$(GO) test $$($(GO) list ./... | grep -v '^pressmark/e2e/')

LINTER ?= bin/golangci-lint

lint: browser $(LINTER) ## Run golangci-lint, and tsc on the browser code
	node_modules/.bin/tsc --checkJs
	PATH="$$($(GO) env GOROOT)/bin:$$PATH" $(LINTER) run ./...

bin/golangci-lint: tools/go.mod
	$(GO) build -C tools -o ../$@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint

bench: postgres ## Print the table of docs/performance.md; takes ONLY, a pattern of names
	deploy/bench '$(value ONLY)'

SEED ?= 1
KILLS ?= 200

chaos: postgres ## Kill servers and PostgreSQL while clients write; takes SEED and KILLS
	$(GO) test ./e2e/chaos -v -count 1 -timeout 0 -seed $(SEED) -kills $(KILLS)

race: postgres browser ## Run all tests, and the server in them, with the race detector
	CGO_ENABLED=1 $(GO) test -race -count 1 -vet off -timeout 1h ./...

fuzz: ## Run each fuzz test for FUZZTIME, a minute by default
	deploy/fuzz $(FUZZTIME)

dist: build ## Pack an archive and a Debian package into dist/
	deploy/dist

postgres: ## Install PostgreSQL if it is missing
	@deploy/install-postgres

converters: ## Install pandoc and Poppler if they are missing
	@deploy/install-converters

browser: ## Build the editor, and install the deep-zoom viewer and the site's checkers, from npm
	@deploy/install-browser-code
