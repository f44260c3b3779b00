GO := deploy/go

.PHONY: help build demo test lint bench postgres

help: ## List the targets
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' Makefile

build: ## Build bin/pressmark
	CGO_ENABLED=0 $(GO) build -o bin/pressmark .

demo: build postgres ## Serve sample content
	bin/pressmark demo

test: postgres ## Run all tests
	$(GO) test -timeout 14m ./...

lint: ## Run golangci-lint
	$(GO) build -C tools -o ../bin/golangci-lint github.com/golangci/golangci-lint/v2/cmd/golangci-lint
	PATH="$$($(GO) env GOROOT)/bin:$$PATH" bin/golangci-lint run ./...

bench: postgres ## Run the benchmarks of docs/performance.md
	$(GO) test -p 1 -run '^$$' -bench . -benchtime 1x -timeout 2h ./...

postgres: ## Install PostgreSQL if it is missing
	@deploy/install-postgres
