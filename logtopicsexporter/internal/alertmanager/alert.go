package alertmanager

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/internal/host/partition"
)

const (
	nameLabel        = "alertname"
	fingerprintLabel = "fingerprint"
	alertName        = "LogTopic"
)

var notInLabel = regexp.MustCompile(`^[0-9]|[^a-zA-Z0-9_]`)

// alert is an alert of Alertmanager's API v2. Its labels are its identity, so all that may change is an annotation.
type alert struct {
	Labels       map[string]string `json:"labels"`
	Annotations  map[string]string `json:"annotations"`
	StartsAt     time.Time         `json:"startsAt"`
	EndsAt       time.Time         `json:"endsAt"`
	GeneratorURL string            `json:"generatorURL,omitempty"`
}

// IsFreeLabel reports whether a name is valid for a label, and not one that every alert has.
func IsFreeLabel(name string) bool {
	return name != "" && name != nameLabel && name != fingerprintLabel && !notInLabel.MatchString(name)
}

// alert renders a lease. Its times are the wall clock's, in the milliseconds that Alertmanager gives back.
func (a *Alerts) alert(l *lease, endsAt time.Time, over bool) alert {
	e := &l.last
	labels := a.labels(e.Tenant)
	labels[fingerprintLabel] = e.Fingerprint
	services, link := strings.Join(e.Services, ", "), a.audience.Link(e)
	outcome := e.Outcome()
	if over && outcome == "" {
		outcome = "No word from the detector"
	}
	isEmpty := func(text string) bool { return text == "" }
	annotations := map[string]string{
		"summary":     strings.Join(slices.DeleteFunc([]string{outcome, services, e.Title}, isEmpty), ": "),
		"description": e.Facts(),
		"title":       e.Title,
		"services":    services,
		"severity":    e.Level.String(),
		"users":       strconv.FormatInt(max(e.Users, e.PeakUsers), 10),
		"confined_to": strings.Join(e.ConfinedTo, ", "),
		"examples":    strings.Join(e.Examples, "\n"),
		"topic_id":    e.ID,
		"link":        link,
	}
	maps.DeleteFunc(annotations, func(_, text string) bool { return isEmpty(text) })
	return alert{labels, annotations, l.startsAt.UTC().Truncate(time.Millisecond), endsAt.UTC().Truncate(time.Millisecond), link}
}

// labels returns all of an alert's labels but its fingerprint. None of a tenant's is lost, or takes the place of another.
func (a *Alerts) labels(tenant partition.Key) map[string]string {
	labels := map[string]string{nameLabel: alertName}
	maps.Copy(labels, a.audience.Labels)
	own := tenant.Labels()
	for _, name := range slices.Sorted(maps.Keys(own)) {
		label := notInLabel.ReplaceAllString(name, "_")
		for !IsFreeLabel(label) || labels[label] != "" {
			label = "tenant_" + label
		}
		labels[label] = cmp.Or(own[name], `""`) // Alertmanager drops an empty label
	}
	return labels
}
