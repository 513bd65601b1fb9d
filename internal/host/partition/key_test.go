package partition

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/client"
	"go.opentelemetry.io/collector/pdata/pcommon"
)

func keyOf(t *testing.T, s Scheme, attributes map[string]any, metadata map[string][]string) Key {
	t.Helper()
	resource := pcommon.NewResource()
	require.NoError(t, resource.Attributes().FromRaw(attributes))
	ctx := client.NewContext(t.Context(), client.Info{Metadata: client.NewMetadata(metadata)})
	return Key(s.AppendResource(s.AppendRequest(ctx, nil), resource))
}

func TestAKeyGivesBackItsAttributesAndMetadataAndNoOthers(t *testing.T) {
	s := NewScheme([]string{"team", "shard", "ratio", "paid", "zones", "bad", "absent"}, []string{"X-Org", "x-absent"})
	key := keyOf(t, s,
		map[string]any{"team": "red", "shard": 7, "ratio": 0.5, "paid": true, "zones": []any{"a"}, "bad": "a\xff", "pod": "p1"},
		map[string][]string{"x-org": {"acme", "eu"}, "cookie": {"c"}})

	attributes := pcommon.NewMap()
	key.PutAttributes(attributes)
	assert.Equal(t, map[string]any{"team": "red", "shard": int64(7), "ratio": 0.5, "paid": true, "zones": `["a"]`, "bad": "a\uFFFD"}, attributes.AsRaw())

	metadata := client.FromContext(key.Context(context.Background())).Metadata
	assert.Equal(t, []string{"acme", "eu"}, metadata.Get("X-Org"))
	assert.Empty(t, metadata.Get("cookie"))
	assert.Equal(t, "acme,eu", key.Labels()["x-org"])
}

func TestDifferentTenantsNeverShareAKey(t *testing.T) {
	s := NewScheme([]string{"a", "b"}, []string{"a"})
	seen := map[Key]bool{}
	for _, attributes := range []map[string]any{{}, {"a": ""}, {"b": ""}, {"a": "1"}, {"a": 1}, {"a": "xy"}, {"a": "x", "b": "y"}, {"a": "x,y"}} {
		for _, values := range [][]string{nil, {""}, {"1"}, {"x", "y"}, {"xy"}, {"x,y"}} {
			key := keyOf(t, s, attributes, map[string][]string{"a": values})
			assert.False(t, seen[key], "%v %q", attributes, values)
			seen[key] = true
		}
	}
}

func TestTheOrderOfTheNamesDoesNotMatter(t *testing.T) {
	assert.Equal(t, NewScheme([]string{"a", "b"}, []string{"X", "y"}), NewScheme([]string{"b", "a"}, []string{"Y", "x"}))
}

func TestAHugeValueMakesAKeyThatIsTooLongButSmall(t *testing.T) {
	key := keyOf(t, NewScheme([]string{"a"}, nil), map[string]any{"a": strings.Repeat("x", 1<<20)}, nil)
	assert.Greater(t, len(key), MaxKeySize)
	assert.Less(t, len(key), 2*MaxKeySize)
}

func TestLabelsHideCredentials(t *testing.T) {
	s := NewScheme(nil, []string{"Authorization"})
	one := keyOf(t, s, nil, map[string][]string{"authorization": {"Bearer one"}}).Labels()["authorization"]
	two := keyOf(t, s, nil, map[string][]string{"authorization": {"Bearer two"}}).Labels()["authorization"]
	assert.Regexp(t, "^[0-9a-f]{12}$", one)
	assert.NotEqual(t, one, two)
}

func FuzzAStoredKeyIsSafeToRead(f *testing.F) {
	for _, seed := range []string{"", "s", "s\x00", "m\xff\xffa", "i\x00\x01a\x00\x01x"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, stored string) {
		assert.NotPanics(t, func() {
			Key(stored).PutAttributes(pcommon.NewMap())
			Key(stored).Context(t.Context())
			Key(stored).Labels()
		})
	})
}
