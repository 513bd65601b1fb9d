package partition

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"go.opentelemetry.io/collector/client"
	"go.opentelemetry.io/collector/pdata/pcommon"
	"go.uber.org/zap"
)

// MaxKeySize is the length in bytes of the longest key that may get a partition.
const MaxKeySize = 4096

// The events of a partition that has no ServiceKey get OwnService for it, as back ends need one.
const (
	ServiceKey = "service.name"
	OwnService = "logtopics"
)

// Scheme says what records are partitioned by. A key is built by AppendRequest and then AppendResource.
type Scheme struct {
	attributes, metadata []string
}

// NewScheme returns the scheme of partition_by and metadata_keys. The order of the names does not matter.
func NewScheme(attributes, metadata []string) Scheme {
	s := Scheme{attributes: slices.Sorted(slices.Values(attributes))}
	for _, name := range metadata {
		s.metadata = append(s.metadata, strings.ToLower(name))
	}
	slices.Sort(s.metadata)
	return s
}

// Single reports whether all records fall into one partition, that of the empty Key.
func (s Scheme) Single() bool {
	return len(s.attributes) == 0 && len(s.metadata) == 0
}

// String is equal for schemes that partition alike.
func (s Scheme) String() string {
	return fmt.Sprintf("partition_by: %q, metadata_keys: %q", s.attributes, s.metadata)
}

// AppendRequest appends the part of a key that all records of a request share.
func (s Scheme) AppendRequest(ctx context.Context, key []byte) []byte {
	for _, name := range s.metadata {
		for _, value := range client.FromContext(ctx).Metadata.Get(name) {
			if len(key) <= MaxKeySize {
				key = appendField(key, field{kindMetadata, name, value})
			}
		}
	}
	return key
}

// AppendResource appends the part of a key that comes from a resource. Maps, slices and bytes count as their text.
// OwnService counts as no service, so that the resource of an event leads back to its partition.
func (s Scheme) AppendResource(key []byte, resource pcommon.Resource) []byte {
	for _, name := range s.attributes {
		if value, ok := resource.Attributes().Get(name); ok && (name != ServiceKey || value.Str() != OwnService) {
			key = appendField(key, field{kindOf(value), name, value.AsString()})
		}
	}
	return key
}

func kindOf(value pcommon.Value) byte {
	switch value.Type() {
	case pcommon.ValueTypeInt:
		return kindInt
	case pcommon.ValueTypeDouble:
		return kindDouble
	case pcommon.ValueTypeBool:
		return kindBool
	default:
		return kindString
	}
}

// Field names the partition in the collector's log.
func (k Key) Field() zap.Field {
	if k == "" {
		return zap.Skip()
	}
	return zap.Any("partition", k.Labels())
}
