package record

import (
	"math"
	"strings"

	"github.com/cespare/xxhash/v2"
	"go.opentelemetry.io/collector/pdata/pcommon"

	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/record/term"
	"github.com/logtopics/logtopicsprocessor/internal/record/walk"
)

// Limits on what is kept of a resource.
const (
	maxAttributes     = 64
	maxAttributeBytes = 256
)

// serviceKeys name a service, the best first.
var serviceKeys = [...]string{
	"service.name", "k8s.deployment.name", "k8s.container.name", "container.name",
	"k8s.statefulset.name", "k8s.daemonset.name", "k8s.cronjob.name", "faas.name",
}

// unnamed begins the service.name that an SDK makes up when it is given none.
const unnamed = "unknown_service"

// resource is what the records that follow have in common.
type resource struct {
	pdata       pcommon.Resource
	source      message.Source
	serviceHash uint64
	user        string
	userRank    uint8
	inBatch     bool
}

// isUnnamed reports whether a record's own field may name its service.
func (res *resource) isUnnamed() bool {
	return res.source.Service == "" || strings.HasPrefix(res.source.Service, unnamed)
}

// SetResource names the resource of the records that follow.
func (r *Reader) SetResource(res pcommon.Resource) {
	r.resource = resource{pdata: res}
	user, rank := r.splitter.UserOf(res.Attributes())
	r.resource.user, r.resource.userRank = strings.Clone(user), rank

	source := &r.resource.source
	r.labels(res, func(name string, value pcommon.Value) {
		// A sum, because the order of attributes means nothing.
		source.Hash += (xxhash.Sum64String(name) | 1) * hashOf(value, 0)
	})
	source.Service = serviceOf(res)
	r.resource.serviceHash = xxhash.Sum64String(source.Service)
}

func serviceOf(res pcommon.Resource) (service string) {
	for _, key := range serviceKeys {
		if value, ok := res.Attributes().Get(key); ok && value.Str() != "" {
			if service = value.Str()[:min(len(value.Str()), maxAttributeBytes)]; !strings.HasPrefix(service, unnamed) {
				break
			}
		}
	}
	return service
}

// labels visits the attributes that say where records come from: short, plain values that name no user.
func (r *Reader) labels(res pcommon.Resource, visit func(name string, value pcommon.Value)) {
	seen := 0
	for name, value := range res.Attributes().All() {
		if seen++; seen > maxAttributes {
			return
		}
		switch value.Type() {
		case pcommon.ValueTypeStr, pcommon.ValueTypeInt, pcommon.ValueTypeBool, pcommon.ValueTypeDouble:
			if len(name)+len(value.Str()) <= maxAttributeBytes && r.keys.Of(name).Field != term.UserField {
				visit(name, value)
			}
		}
	}
}

// Attributes implements message.Lines. It leaves out whole any attribute that may hold a credential.
func (l *lines) Attributes(source int) (attributes []string) {
	if res := l.resources[source].pdata; res != (pcommon.Resource{}) {
		(*Reader)(l).labels(res, func(name string, value pcommon.Value) {
			if text := value.AsString(); !term.MayBeSecret(name, text) {
				attributes = append(attributes, strings.ToValidUTF8(name+"="+text, "\uFFFD"))
			}
		})
	}
	return attributes
}

// hashOf hashes as much of a value as tells it from others at little cost.
func hashOf(value pcommon.Value, depth int) (hash uint64) {
	const maxItems, maxDepth = 32, 2
	switch value.Type() {
	case pcommon.ValueTypeStr:
		return xxhash.Sum64String(value.Str()[:min(len(value.Str()), message.MaxExampleBytes)])
	case pcommon.ValueTypeBytes:
		var head [message.MaxExampleBytes]byte
		return xxhash.Sum64(walk.AppendBytes(head[:0], value.Bytes(), len(head)))
	case pcommon.ValueTypeInt:
		return uint64(value.Int())*prime + 1
	case pcommon.ValueTypeDouble:
		return math.Float64bits(value.Double())*prime + 1
	case pcommon.ValueTypeBool:
		if value.Bool() {
			return prime
		}
	case pcommon.ValueTypeMap:
		items := 0
		for name, item := range value.Map().All() {
			if items++; items > maxItems || depth == maxDepth {
				break
			}
			hash += uint64(2*len(name)+1) * hashOf(item, depth+1)
		}
	}
	return hash
}
