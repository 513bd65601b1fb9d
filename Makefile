# Every tool is pinned in a module under tools/ and fetched by Go itself.
TOOLS := $(CURDIR)/bin/tools
MODULES := $(filter-out ./tools/%,$(patsubst %/go.mod,%,$(shell find . -path ./bin -prune -o -name go.mod -print)))
SOURCES := go.mod go.sum $(wildcard *.go) $(shell find internal scp logtopicsconnector logtopicsexporter logtopicsextension -name '*.s' -o -name '*.html' -o -name '*.css' -o -name '*.js' -o -name '*.go' ! -name '*_test.go')

IMAGE ?= localhost/logtopics:dev
FUZZTIME ?= 30s
ARCH ?= $(shell go env GOARCH)

.PHONY: collector fleet image cli demo run test test-fleet test-manifest test-browser test-deploy fuzz evaluate bench lint vet generate tidy clean help

collector: bin/otelcol-logtopics ## Build bin/otelcol-logtopics

fleet: bin/otelcol-logtopics-fleet ## Build bin/otelcol-logtopics-fleet, which adds Kafka and Prometheus

image: collector ## Build bin/logtopics-image.tar, a container image named IMAGE for Linux on ARCH
	cd bin/otelcol-logtopics.build && CGO_ENABLED=0 GOOS=linux GOARCH=$(ARCH) go build -trimpath -ldflags='-s -w' -o ../otelcol-logtopics-linux .
	cd deploy/image && go run . ../../bin/otelcol-logtopics-linux '$(IMAGE)' ../../bin/logtopics-image.tar

cli: ## Build bin/logtopics, which reads files
	go build -o bin/logtopics ./cmd/logtopics

demo: collector bin/demo ## Play a recording with two faults through the collector
	@bin/demo

run: collector ## Read OTLP logs on localhost:4317 and 4318, and show the topics on localhost:55690
	@echo "The page of topics: http://$${TOPICS_PAGE:-localhost:55690}/"
	bin/otelcol-logtopics --config examples/live.yaml

# -count=1, as Go's test cache does not see that a collector has been rebuilt.
test: collector bin/demo ## Run the tests that need only Go, with the race detector
	set -e; for module in $(filter-out ./e2e% ./deploy% ./demo/record,$(MODULES)); do (cd $$module && go test -race ./...); done
	cd e2e && go test -race -count=1 .

test-fleet: fleet ## Test Kafka and alerts; installs Debian's Prometheus and Alertmanager if they are missing
	e2e/fleet/run.sh

test-manifest: ## Build and run the README's manifest outside the checkout
	cd e2e && go test -race -count=1 -timeout 30m ./manifest

test-browser: collector ## Test the report and the live page in Chromium
	e2e/browser/run.sh

test-deploy: image ## Test the image and the Kubernetes manifests, with no cluster
	cd e2e/deploy && go test -count=1 .

# Minimizing a large input would take most of the time.
fuzz: ## Run each fuzz target for FUZZTIME
	set -e; grep -rHo --include='*_test.go' '^func Fuzz[A-Za-z]*' cmd internal | sed 's/:func / /' | while read -r file target; do \
		go test ./$$(dirname $$file) -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1x; done

evaluate: ## Repeat the paper's evaluation on synthetic posts
	cd bench/evaluate && go run .

bench: ## Measure speed and memory
	bench/run.sh

lint: $(TOOLS)/golangci-lint ## Lint every module
	set -e; for module in $(MODULES); do (cd $$module && $(TOOLS)/golangci-lint run --config $(CURDIR)/.golangci.yml ./...); done

vet: ## Build and vet every module
	set -e; for module in $(MODULES); do (cd $$module && go build -o /dev/null ./... && go vet ./...); done
	GOARCH=arm64 CGO_ENABLED=0 go build . ./logtopicsconnector ./logtopicsexporter

generate: $(TOOLS)/mdatagen ## Regenerate what comes from metadata.yaml
	PATH="$(TOOLS):$$PATH" go generate ./...

tidy: ## Tidy every module
	set -e; for module in $(MODULES); do (cd $$module && go mod tidy); done

clean: ## Remove bin/
	rm -rf bin

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-14s %s\n", $$1, $$2 }' Makefile

bin/otelcol-logtopics: builder-config.yaml
bin/otelcol-logtopics-fleet: builder-config-fleet.yaml
bin/otelcol-logtopics bin/otelcol-logtopics-fleet: $(SOURCES) $(TOOLS)/builder
	$(TOOLS)/builder --config $(filter %.yaml,$^)
	mv $@.build/$(notdir $@) $@

# With ocb's flags, the packages that the collector has compiled are not compiled again.
bin/demo: go.mod $(wildcard demo/*.go)
	CGO_ENABLED=0 go build -trimpath -o $@ ./demo

$(TOOLS)/builder $(TOOLS)/mdatagen: tools/otel/go.mod
	cd tools/otel && go build -o $@ go.opentelemetry.io/collector/cmd/$(notdir $@) && touch $@

$(TOOLS)/benchstat: tools/otel/go.mod
	cd tools/otel && go build -o $@ golang.org/x/perf/cmd/benchstat && touch $@

$(TOOLS)/golangci-lint: tools/lint/go.mod
	cd tools/lint && go build -o $@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint && touch $@
