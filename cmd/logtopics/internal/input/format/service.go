package format

import (
	"cmp"
	"path"
	"slices"
	"strings"
)

// chooseService finds the fields that name the service, and those that tell its instances apart.
func (l *Layout) chooseService(c census) {
	l.service.keys = c.named(serviceNames, func(col *column) bool { return col.share(isDuration) < 0.5 }) // Heroku's router has service=12ms
	if c.has("name", "pid", "hostname") {                                                                 // pino and bunyan; elsewhere the name is the logger's
		l.service.keys = append(l.service.keys, "name")
	}
	l.pod.keys = c.named(podNames, nil)
	l.paths = c.named(pathNames, nil)
	if c.has("@log") {
		l.paths = append(l.paths, "@log")
	}
	l.streams = c.named([]string{"logstream", "logstreamname"}, func(col *column) bool { return col.share(isTaskStream) >= 0.5 })
	sender := c.named([]string{"source"}, func(col *column) bool { // in Graylog; elsewhere a file or a line of code
		return (l.table != nil || l.document != nil) && col.share(func(value string) bool { return isLabel(value) && !isStream(value) }) >= 0.9
	})
	l.service.keys = slices.Concat(l.service.keys, l.pod.keys, l.streams, l.paths, c.named(sourceNames, nil), sender)
	l.instance = c.named(slices.Concat(podNames, instanceNames), func(col *column) bool { return !col.inner })
}

// serviceOf returns an item's service. The name of an instance gives that of its kind.
func (l *Layout) serviceOf(it *item) string {
	key, name := l.service.pick(it)
	switch {
	case l.serviceGiven:
	case slices.Contains(l.pod.keys, key):
		return Workload(name)
	case slices.Contains(l.streams, key):
		if !isTaskStream(name) {
			return ""
		}
		return path.Base(path.Dir(name))
	case slices.Contains(l.paths, key):
		return strings.ToLower(path.Base(name))
	case isVague(name):
		return cmp.Or(Workload(l.pod.value(it)), name)
	}
	return name
}

func isDuration(value string) bool { return allDigits(strings.TrimSuffix(value, "ms")) }

// isLogStream reports whether s names a log stream of ECS, prefix/container/task, or of Lambda, which begins with the date.
func isLogStream(s string) bool {
	id := s[strings.LastIndexByte(s, '/')+1:]
	id = id[strings.LastIndexByte(id, ']')+1:]
	return len(id) >= 6 && strings.Trim(id, "0123456789abcdef") == "" && (isLetter(s[0]) || isDigit(s[0])) && strings.Count(s, "/") >= 2 && !strings.Contains(s, ":")
}

func isTaskStream(s string) bool { return isLogStream(s) && isLetter(s[0]) }

// Workload returns the name of a pod, task or dyno without what tells it from the others of its kind:
// cart-7d9c6b5f44-x2k8p, cart-0, cart_1, cart.1 and cart.1.m3vq0x@node are all cart.
func Workload(name string) string {
	name, _, _ = strings.Cut(name, "@")
	if kind, rest, ok := strings.Cut(name, "."); ok && rest != "" && isDigit(rest[0]) {
		return kind
	}
	// Kubernetes makes its random names without vowels, so that they spell no words.
	random := func(s string) bool { return strings.Trim(s, "bcdfghjklmnpqrstvwxz2456789") == "" }
	cut := func(test func(string) bool) bool {
		i := strings.LastIndexAny(name, "-_/")
		found := i > 0 && test(name[i+1:])
		if found {
			name = name[:i]
		}
		return found
	}
	whole := name
	if cut(func(s string) bool { return len(s) == 5 }) {
		if cut(func(s string) bool {
			return len(s) >= 5 && len(s) <= 10 && (random(s) || strings.ContainsAny(s, "0123456789"))
		}) || random(whole[len(name)+1:]) {
			return name
		}
	}
	name = whole
	cut(allDigits)
	return name
}

// isVague reports whether a container's name says nothing of what runs in it.
func isVague(container string) bool {
	return slices.Contains([]string{"app", "main", "server", "container", "application", "service", "user-container"}, container)
}
