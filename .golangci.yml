version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - gocognit
    - gocritic
    - nolintlint
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
    # Each folder lists all that it may import from this module; see docs/architecture.md. Tests obey too.
    depguard:
      rules:
        app:
          files: ["${base-path}/app/**"]
          list-mode: lax
          deny: [{ pkg: pressmark/e2e, desc: imports point down }]
        web:
          files: ["${base-path}/web/**"]
          list-mode: lax
          allow:
            - pressmark/web
            - pressmark/readapi/queries$
            - pressmark/readapi/locate$
            - pressmark/readapi/wire$
            - pressmark/readapi/openapi$
            - pressmark/commands
            - pressmark/projections
            - pressmark/domain
            - pressmark/internal
          deny: [&upward { pkg: pressmark/, desc: imports point down }]
        workers:
          files: ["${base-path}/workers/**"]
          list-mode: lax
          allow: [pressmark/workers, pressmark/commands, pressmark/projections, pressmark/domain, pressmark/internal]
          deny: [*upward]
        readapi:
          files: ["${base-path}/readapi/**"]
          list-mode: lax
          allow: [pressmark/readapi, pressmark/projections, pressmark/domain, pressmark/internal]
          deny: [*upward]
        queries:
          files: ["${base-path}/readapi/queries/**"]
          list-mode: lax
          allow: [pressmark/readapi/locate$, pressmark/readapi/wire$]
          deny:
            - { pkg: pressmark/readapi, desc: "the protocols call the queries, not the reverse" }
            - { pkg: pressmark/internal/http, desc: queries know no HTTP }
            - { pkg: net/http, desc: queries know no HTTP }
        commands:
          files: ["${base-path}/commands/**"]
          list-mode: lax
          allow: [pressmark/commands, pressmark/domain, pressmark/internal]
          deny: [*upward]
        projections:
          files: ["${base-path}/projections/**"]
          list-mode: lax
          allow: [pressmark/projections, pressmark/domain, pressmark/internal]
          deny: [*upward]
        domain:
          files: ["${base-path}/domain/**"]
          list-mode: lax
          allow:
            - pressmark/domain
            - pressmark/internal/fault$
            - pressmark/internal/format/digest$
            - pressmark/internal/format/markup$
            - pressmark/internal/format/rdf$
            - pressmark/internal/format/shacl$
            - pressmark/internal/format/table$
            - pressmark/internal/format/turtle$
            - pressmark/internal/lists$
            - pressmark/internal/testkit/rdftest$
            - pressmark/internal/text/ewts$
            - pressmark/internal/text/filename$
            - pressmark/internal/text/langtag$
            - pressmark/internal/text/quote$
            - pressmark/internal/text/translit$
          deny:
            - { pkg: pressmark/, desc: the domain imports only itself and the pure parts }
            - { pkg: database/sql, desc: the domain has no SQL }
            - { pkg: net/http, desc: the domain has no HTTP }
            - { pkg: os, desc: the domain has no files }
        internal:
          files: ["${base-path}/internal/**"]
          list-mode: lax
          allow: [pressmark/internal]
          deny: [*upward]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [pressmark]
run:
  allow-parallel-runners: true
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
