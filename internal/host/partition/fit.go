package partition

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"go.opentelemetry.io/collector/pdata/pcommon"
)

// A digest has an attribute for each name that its agent partitions by, such as logtopics.digest.partition_by.tenant.
// It says whether the digest's records had a value for that name.
const declared = "logtopics.digest."

// entry is a name in partition_by or metadata_keys.
type entry struct{ setting, name string }

const (
	byAttribute = "partition_by"
	byMetadata  = "metadata_keys"
)

func (e entry) attribute() string { return declared + e.setting + "." + e.name }

func (s Scheme) entries() iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for _, name := range s.attributes {
			if !yield(entry{byAttribute, name}) {
				return
			}
		}
		for _, name := range s.metadata {
			if !yield(entry{byMetadata, name}) {
				return
			}
		}
	}
}

func (k Key) has(e entry) bool {
	for f := range k.fields() {
		if f.name == e.name && (f.kind == kindMetadata) == (e.setting == byMetadata) {
			return true
		}
	}
	return false
}

// Declare adds to the attributes of a partition's digest what a detector needs for Fit and Merges.
func (s Scheme) Declare(dest pcommon.Map, key Key) {
	for e := range s.entries() {
		dest.PutBool(e.attribute(), key.has(e))
	}
}

// Fit returns why a digest with these attributes, which has come under a key, may hold the records of other partitions, or nil.
// For each name of the scheme it needs a value, or its agent's word that the records had none.
func (s Scheme) Fit(attributes pcommon.Map, key Key) error {
	for e := range s.entries() {
		switch had, known := attributes.Get(e.attribute()); {
		case key.has(e):
		case !known:
			return fmt.Errorf("the detector has %q in %s, and the agent has not; add it there", e.name, e.setting)
		case had.AsString() != "false":
			return fmt.Errorf("the digest has lost its value for %q of %s on the way; have every exporter, processor and receiver in between pass it on", e.name, e.setting)
		}
	}
	return nil
}

// Merges returns a name by which a digest's agent partitions and the scheme does not, or "".
func (s Scheme) Merges(attributes pcommon.Map) string {
	for key := range attributes.All() {
		rest, ours := strings.CutPrefix(key, declared)
		setting, name, _ := strings.Cut(rest, ".")
		if ours && (setting == byAttribute && !slices.Contains(s.attributes, name) || setting == byMetadata && !slices.Contains(s.metadata, name)) {
			return fmt.Sprintf("%s: %.100s", setting, name)
		}
	}
	return ""
}
