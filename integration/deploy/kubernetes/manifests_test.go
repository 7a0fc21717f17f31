// Package kubernetes checks the manifests against Kubernetes' own types.
// It is a module of its own, so that those stay out of the server's go.mod.
package kubernetes

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	apps "k8s.io/api/apps/v1"
	core "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile("../../../" + path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// decode refuses unknown and repeated fields, as the API server does.
func decode(t *testing.T, text string) (objects []runtime.Object) {
	t.Helper()
	scheme := runtime.NewScheme()
	groups := runtime.NewSchemeBuilder(core.AddToScheme, apps.AddToScheme)
	if err := groups.AddToScheme(scheme); err != nil {
		t.Fatal(err)
	}
	decoder := serializer.NewCodecFactory(scheme, serializer.EnableStrict).UniversalDeserializer()
	for document := range strings.SplitSeq(text, "\n---\n") {
		object, _, err := decoder.Decode([]byte(document), nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		objects = append(objects, object)
	}
	return objects
}

func TestManifests(t *testing.T) {
	objects := decode(t, read(t, "deploy/kubernetes/simdsrv.yaml"))
	service, set := objects[0].(*core.Service), objects[1].(*apps.StatefulSet)
	pod, dockerfile := set.Spec.Template, read(t, "Dockerfile")
	server := pod.Spec.Containers[0]
	selectsPod := func(selector labels.Set) bool { return selector.AsSelector().Matches(labels.Set(pod.Labels)) }
	// listener returns the image's variable that opens a named port.
	listener := func(name string) string {
		i := slices.IndexFunc(server.Ports, func(p core.ContainerPort) bool { return p.Name == name })
		if i < 0 {
			t.Fatalf("the container has no port %s", name)
		}
		return fmt.Sprintf("LISTEN=:%d ", server.Ports[i].ContainerPort)
	}
	probes := func(p *core.Probe, path string) bool {
		return p.HTTPGet.Path == path && strings.Contains(dockerfile, "SIMDSRV_METRICS_"+listener(p.HTTPGet.Port.StrVal))
	}
	for claim, holds := range map[string]bool{
		"the service selects the pod": selectsPod(service.Spec.Selector) && set.Spec.ServiceName == service.Name,
		"the set selects the pod":     selectsPod(set.Spec.Selector.MatchLabels),
		"the service reaches SQL":     strings.Contains(dockerfile, "SIMDSRV_"+listener(service.Spec.Ports[0].TargetPort.StrVal)),
		"liveness asks /healthz":      probes(server.LivenessProbe, "/healthz"),
		"readiness asks /readyz":      probes(server.ReadinessProbe, "/readyz"),
		"the claim is mounted":        server.VolumeMounts[0].Name == set.Spec.VolumeClaimTemplates[0].Name,
		"the claim holds the data":    strings.Contains(dockerfile, "SIMDSRV_DATA_DIR="+server.VolumeMounts[0].MountPath+"/"),
	} {
		if !holds {
			t.Errorf("it is not so that %s", claim)
		}
	}
}
