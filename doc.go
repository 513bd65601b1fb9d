//go:generate mdatagen metadata.yaml

// mdatagen names a package after its folder, and a checkout may have any name.
//go:generate perl -pi -e "s/^package .*/package $GOPACKAGE/" generated_component_test.go generated_package_test.go

// Package logtopicsprocessor is an OpenTelemetry Collector processor that finds incidents in logs.
//
// It looks for words that many users suddenly have in common, and reports each such topic as it opens, changes and
// resolves: as log records beside the input, and as span events on the traces that it touched.
package logtopicsprocessor // import "github.com/logtopics/logtopicsprocessor"
