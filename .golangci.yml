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
    depguard:
      rules:
        domain:
          files: ["**/domain/**", "!$test"]
          list-mode: lax
          allow:
            - pressmark/domain
            - pressmark/internal/blob$
            - pressmark/internal/ewts$
            - pressmark/internal/fault$
            - pressmark/internal/format/table$
            - pressmark/internal/format/turtle$
            - pressmark/internal/markup$
            - pressmark/internal/rdf$
            - pressmark/internal/shacl$
            - pressmark/internal/translit$
          deny:
            - { pkg: pressmark, desc: the domain imports only itself and the pure parts }
            - { pkg: database/sql, desc: the domain has no SQL }
            - { pkg: net/http, desc: the domain has no HTTP }
            - { pkg: os, desc: the domain has no files }
        commands:
          files: ["**/commands/**", "!$test"]
          deny:
            - { pkg: pressmark/projections, desc: declare an interface and let app hand over the projection }
            - { pkg: pressmark/readapi, desc: commands import only the domain }
            - { pkg: pressmark/workers, desc: commands import only the domain }
        projections:
          files: ["**/projections/**", "!$test"]
          deny:
            - { pkg: pressmark/commands, desc: projections import only the domain }
            - { pkg: pressmark/readapi, desc: projections import only the domain }
            - { pkg: pressmark/workers, desc: projections import only the domain }
        readapi:
          files: ["**/readapi/**", "!$test"]
          deny:
            - { pkg: pressmark/commands, desc: a route that writes belongs to commands }
            - { pkg: pressmark/workers, desc: readapi imports only the domain and projections }
        workers:
          files: ["**/workers/**", "!$test"]
          deny:
            - { pkg: pressmark/readapi, desc: workers serve no routes }
        parts:
          files: ["**/internal/**", "!**/internal/app/**", "!**/internal/cli/**", "!**/internal/web/**", "!**/internal/httpkit/**", "!$test"]
          deny:
            - { pkg: pressmark/domain, desc: the parts know nothing of publishing }
            - { pkg: pressmark/commands, desc: the parts know nothing of publishing }
            - { pkg: pressmark/projections, desc: the parts know nothing of publishing }
            - { pkg: pressmark/readapi, desc: the parts know nothing of publishing }
            - { pkg: pressmark/workers, desc: the parts know nothing of publishing }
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
