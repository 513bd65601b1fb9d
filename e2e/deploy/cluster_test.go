package deploy

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

const (
	nodes        = 3
	usersPerNode = 60
	// failingPerNode is how many of a node's users meet the fault. Only a detector that hears every node counts them all.
	failingPerNode = 8
	// pace is the wall time of a quantum. Agents look at their files five times a second, so they stay about a quantum apart.
	pace = 250 * time.Millisecond
)

func TestAFaultOnSeveralNodesIsFoundOnce(t *testing.T) {
	image := unpackImage(t)
	for name, change := range map[string]func(agent rig.Config){
		"from digests": func(rig.Config) {},
		"from plain records": func(agent rig.Config) {
			delete(agent, "connectors")
			pipelines := agent.Section("service").Section("pipelines")
			delete(pipelines, "logs/digests")
			pipelines.Section("logs")["exporters"] = []string{"otlp_http"}
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := startCluster(t, image.collector(), change)
			c.play(rig.ToLearn, false)
			c.play(2*rig.ToOpen, true)
			c.detector.AwaitOutput(`logtopics\.state=opened`, 1)
			c.play(rig.ToResolve, false)
			c.detector.AwaitOutput(`logtopics\.state=resolved`, 1)

			topics := c.topics()
			require.Len(t, topics, 1)
			assert.Contains(t, topics[0].Title, "certificate expired")
			require.NotEmpty(t, topics[0].Examples)
			assert.Contains(t, topics[0].Examples[0], rig.PaymentFault, "a line is put together as it was written")
			assert.Equal(t, []string{"checkout"}, topics[0].Services)
			assert.Equal(t, nodes*failingPerNode, topics[0].PeakUsers)

			for _, agent := range c.agents {
				agent.Stop()
			}
			c.detector.Stop()
			assert.Equal(t, 1, strings.Count(c.detector.Output(), "logtopics.state=opened"))
			require.NotEmpty(t, c.slack, "the README's lines for Slack")
			assert.Contains(t, <-c.slack, "certificate expired")
			c.startDetector().AwaitOutput("Restored the saved state; ready", 1)
		})
	}
}

type cluster struct {
	t             *testing.T
	startDetector func() *rig.Collector
	detector      *rig.Collector
	agents        []*rig.Collector
	podLogs       []string // each node's /var/log/pods
	page          string
	slack         chan string

	now    time.Time
	random *rand.Rand
}

func startCluster(t *testing.T, build rig.Build, change func(agent rig.Config)) *cluster {
	t.Helper()
	c := &cluster{t: t, page: rig.FreeAddress(t), slack: make(chan string, 100), now: time.Now().Add(-time.Hour).Truncate(time.Minute), random: rand.New(rand.NewPCG(1, 2))}
	slack := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		message, _ := io.ReadAll(r.Body)
		c.slack <- string(message)
	}))
	t.Cleanup(slack.Close)

	all, receiver := readManifests(t), rig.FreeAddress(t)
	_, port, err := net.SplitHostPort(receiver)
	require.NoError(t, err)
	spec := find[*appsv1.StatefulSet](t, all, "detector").Spec.Template.Spec
	detector := newPod(t, all, spec, "node-0", fmt.Sprint(":", spec.Containers[0].Ports[0].ContainerPort), ":"+port, "localhost:55690", c.page)
	for _, block := range rig.Blocks(rig.Files(t, "deploy/kubernetes/README.md"), "yaml") {
		merge(detector.config, rig.ParseConfig(t, block.Text))
	}
	c.startDetector = func() *rig.Collector {
		return build.Start(t, detector.config.Write(t), append(detector.env, "SLACK_WEBHOOK="+slack.URL)...)
	}
	c.detector = c.startDetector()

	service := find[*corev1.Service](t, all, "detector")
	serviceAddress := fmt.Sprintf("%s.%s.svc:%d", service.Name, service.Namespace, service.Spec.Ports[0].Port)
	for node := range nodes {
		agent := newPod(t, all, find[*appsv1.DaemonSet](t, all, "agent").Spec.Template.Spec, fmt.Sprint("node-", node), serviceAddress, receiver)
		change(agent.config)
		c.agents, c.podLogs = append(c.agents, build.Start(t, agent.config.Write(t), agent.env...)), append(c.podLogs, agent.volumes["pod-logs"])
	}
	return c
}

func merge(into, from rig.Config) {
	for key, value := range from {
		if section, ok := value.(map[string]any); ok {
			merge(into.Section(key), section)
		} else {
			into[key] = value
		}
	}
}

// play has each node's pods log for a while. In a fault, a pod of the logtopics namespace fails too, and must go unread.
func (c *cluster) play(length time.Duration, failing bool) {
	for range length / rig.Quantum {
		for node := range nodes {
			var web, checkout, own strings.Builder
			for second := range int(rig.Quantum / time.Second) {
				at := c.now.Add(time.Duration(second) * time.Second)
				user := func(n int) int { return node*usersPerNode + n }
				writeCRI(&web, at, "info", "listed products from the catalogue", user(c.random.IntN(usersPerNode)))
				writeCRI(&checkout, at, "info", "added item to basket", user(c.random.IntN(usersPerNode)))
				if failing {
					writeCRI(&checkout, at, "error", rig.PaymentFault, user(second%failingPerNode))
					writeCRI(&own, at, "error", rig.DiskFault, user(usersPerNode-1-second))
				}
			}
			c.appendLog(node, "shop", "web", web.String())
			c.appendLog(node, "shop", "checkout", checkout.String())
			c.appendLog(node, "logtopics", "agent", own.String())
		}
		c.now = c.now.Add(rig.Quantum)
		time.Sleep(pace)
	}
}

// writeCRI writes a JSON line as a container runtime does, in a partial entry that ends in a space and a final one.
func writeCRI(file *strings.Builder, at time.Time, level, message string, user int) {
	line, stamp := fmt.Sprintf(`{"level":%q,"msg":%q,"user.id":"u%d"}`, level, message, user), at.UTC().Format(time.RFC3339Nano)
	head, tail, _ := strings.Cut(line, " ")
	fmt.Fprintf(file, "%s stdout P %s \n%s stdout F %s\n", stamp, head, stamp, tail)
}

func (c *cluster) appendLog(node int, namespace, container, text string) {
	c.t.Helper()
	dir := filepath.Join(c.podLogs[node], fmt.Sprintf("%s_%s-%d_5f0c1b9e-7a52-4c1d-9e63-%012d", namespace, container, node, node), container)
	require.NoError(c.t, os.MkdirAll(dir, 0o750))
	file, err := os.OpenFile(filepath.Join(dir, "0.log"), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o640)
	require.NoError(c.t, err)
	defer file.Close()
	_, err = file.WriteString(text)
	require.NoError(c.t, err)
}

type topic struct {
	Title     string
	Services  []string
	Examples  []string
	PeakUsers int `json:"peak_users"`
}

// topics returns what the detector's page lists.
func (c *cluster) topics() []topic {
	c.t.Helper()
	request, err := http.NewRequest(http.MethodGet, "http://"+c.page+"/api/topics", nil)
	require.NoError(c.t, err)
	var answer struct{ Topics []topic }
	require.NoError(c.t, json.Unmarshal(rig.Fetch(c.t, request), &answer))
	return answer.Topics
}
