version: "2"

run:
  timeout: 15m

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - revive
    - testifylint
    - thelper
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    depguard:
      rules:
        core:
          files: ["**/internal/core/**", "!$test"]
          deny:
            - {pkg: go.opentelemetry.io, desc: the core takes messages and gives events; pdata belongs in internal/record or internal/host}
            - {pkg: go.uber.org/zap, desc: the core returns what happened and internal/host logs it}
            - {pkg: github.com/logtopics/logtopicsprocessor/internal/host, desc: the host drives the core and never the reverse}
    thelper:
      test:
        begin: false # a story is a function that takes t, and its failures belong to its own lines
    misspell:
      ignore-rules: [cancelled]
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofumpt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/logtopics/logtopicsprocessor]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
