# Every tool is pinned in a module under tools/ and fetched by Go itself.
TOOLS := $(CURDIR)/bin/tools
COLLECTOR := bin/otelcol-logtopics
MODULES := $(filter-out ./tools/%,$(patsubst %/go.mod,%,$(shell find . -path ./bin -prune -o -name go.mod -print)))
SOURCES := go.mod go.sum $(wildcard *.go) $(shell find internal scp logtopicsconnector -name '*.s' -o -name '*.go' ! -name '*_test.go')

.PHONY: collector cli test lint vet generate tidy clean

collector: $(COLLECTOR)

$(COLLECTOR): builder-config.yaml $(SOURCES) $(TOOLS)/builder
	$(TOOLS)/builder --config builder-config.yaml
	mv $@.build/$(notdir $@) $@

cli:
	go build -o bin/logtopics ./cmd/logtopics

test:
	go test -race ./...

lint: $(TOOLS)/golangci-lint
	set -e; for module in $(MODULES); do (cd $$module && $(TOOLS)/golangci-lint run --config $(CURDIR)/.golangci.yml ./...); done

vet:
	set -e; for module in $(MODULES); do (cd $$module && go build -o /dev/null ./... && go vet ./...); done
	GOARCH=arm64 CGO_ENABLED=0 go build . ./logtopicsconnector

generate: $(TOOLS)/mdatagen
	PATH="$(TOOLS):$$PATH" go generate ./...

tidy:
	set -e; for module in $(MODULES); do (cd $$module && go mod tidy); done

clean:
	rm -rf bin

$(TOOLS)/builder $(TOOLS)/mdatagen: tools/otel/go.mod
	cd tools/otel && go build -o $@ go.opentelemetry.io/collector/cmd/$(notdir $@) && touch $@

$(TOOLS)/benchstat: tools/otel/go.mod
	cd tools/otel && go build -o $@ golang.org/x/perf/cmd/benchstat && touch $@

$(TOOLS)/golangci-lint: tools/lint/go.mod
	cd tools/lint && go build -o $@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint && touch $@
