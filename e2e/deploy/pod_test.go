package deploy

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	corev1 "k8s.io/api/core/v1"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

// A pod is what a kubelet would make of a pod's spec, moved to loopback and to temporary directories.
type pod struct {
	config  rig.Config
	env     []string
	volumes map[string]string // the directory of each, by name
}

// newPod takes the configuration from the ConfigMap that the container's arguments lead to.
// addresses has pairs: an address that must be in the configuration, and what takes its place.
func newPod(t *testing.T, all manifests, spec corev1.PodSpec, node string, addresses ...string) pod {
	t.Helper()
	container, p := spec.Containers[0], pod{volumes: map[string]string{}}
	dir, file := path.Split(strings.TrimPrefix(container.Args[0], "--config="))
	var text string
	for _, mount := range container.VolumeMounts {
		if mount.MountPath+"/" == dir {
			volume := spec.Volumes[slices.IndexFunc(spec.Volumes, func(v corev1.Volume) bool { return v.Name == mount.Name })]
			text = find[*corev1.ConfigMap](t, all, volume.ConfigMap.Name).Data[file]
		} else {
			p.volumes[mount.Name] = t.TempDir()
			addresses = append(addresses, mount.MountPath, p.volumes[mount.Name])
		}
	}
	for pair := range slices.Chunk(addresses, 2) {
		require.Contains(t, text, pair[0])
	}
	p.config = rig.ParseConfig(t, strings.NewReplacer(addresses...).Replace(text))

	fields := map[string]string{"spec.nodeName": node, "status.podIP": "127.0.0.1"}
	for _, variable := range container.Env {
		if variable.ValueFrom != nil {
			variable.Value = fields[variable.ValueFrom.FieldRef.FieldPath]
		}
		require.NotEmpty(t, variable.Value, variable.Name)
		p.env = append(p.env, variable.Name+"="+variable.Value)
	}
	return p
}
