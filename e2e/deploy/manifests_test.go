package deploy

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

type manifests []runtime.Object

// strictDecoder refuses what the API server does with strict field validation: unknown, repeated and miscased fields.
func strictDecoder(t *testing.T) runtime.Decoder {
	t.Helper()
	scheme := runtime.NewScheme()
	groups := runtime.NewSchemeBuilder(corev1.AddToScheme, appsv1.AddToScheme, networkingv1.AddToScheme)
	require.NoError(t, groups.AddToScheme(scheme))
	return serializer.NewCodecFactory(scheme, serializer.EnableStrict).UniversalDeserializer()
}

// readManifests returns the objects in the order in which kubectl applies them.
func readManifests(t *testing.T) (all manifests) {
	t.Helper()
	decoder := strictDecoder(t)
	for _, file := range rig.Files(t, "deploy/kubernetes/*.yaml") {
		for document := range strings.SplitSeq(file.Text, "\n---\n") {
			object, _, err := decoder.Decode([]byte(document), nil, nil)
			require.NoError(t, err, file.Place)
			all = append(all, object)
		}
	}
	return all
}

func find[T metav1.Object](t *testing.T, all manifests, name string) T {
	t.Helper()
	i := slices.IndexFunc(all, func(object runtime.Object) bool {
		typed, ok := object.(T)
		return ok && typed.GetName() == name
	})
	require.NotEqual(t, -1, i, "there is no %T named %s", *new(T), name)
	return all[i].(T)
}

func TestDecodingIsStrict(t *testing.T) {
	t.Parallel()
	for _, spec := range []string{"{replica: 1}", "{Replicas: 1}", "{replicas: 1, replicas: 2}", "{replicas: one}"} {
		_, _, err := strictDecoder(t).Decode([]byte("apiVersion: apps/v1\nkind: StatefulSet\nspec: "+spec), nil, nil)
		assert.ErrorContains(t, err, "eplica", spec)
	}
}

func TestManifestsFitTogether(t *testing.T) {
	t.Parallel()
	all := readManifests(t)
	require.IsType(t, &corev1.Namespace{}, all[0])
	for _, object := range all[1:] {
		assert.Equal(t, all[0].(metav1.Object).GetName(), object.(metav1.Object).GetNamespace())
	}

	agent, detector := find[*appsv1.DaemonSet](t, all, "agent").Spec, find[*appsv1.StatefulSet](t, all, "detector").Spec
	service, policy := find[*corev1.Service](t, all, detector.ServiceName).Spec, find[*networkingv1.NetworkPolicy](t, all, "detector").Spec
	assert.Equal(t, agent.Template.Labels, agent.Selector.MatchLabels)
	assert.Equal(t, agent.Template.Labels, policy.Ingress[0].From[0].PodSelector.MatchLabels)
	for _, selector := range []map[string]string{detector.Selector.MatchLabels, service.Selector, policy.PodSelector.MatchLabels} {
		assert.Equal(t, detector.Template.Labels, selector)
	}
	container := detector.Template.Spec.Containers[0]
	for _, port := range []string{service.Ports[0].TargetPort.StrVal, policy.Ingress[0].Ports[0].Port.StrVal, container.ReadinessProbe.TCPSocket.Port.StrVal} {
		assert.Equal(t, container.Ports[0].Name, port)
	}
	assert.Equal(t, detector.VolumeClaimTemplates[0].Name, container.VolumeMounts[1].Name)

	for _, pod := range []corev1.PodSpec{agent.Template.Spec, detector.Template.Spec} {
		assert.True(t, *pod.SecurityContext.RunAsNonRoot)
		assert.Contains(t, rig.Files(t, "Makefile")[0].Text, "IMAGE ?= "+pod.Containers[0].Image+"\n")
	}
}
