package format

import (
	"cmp"
	"slices"
	"strings"
)

// chooseService finds the fields that name the service, and those that tell its instances apart.
func (l *Layout) chooseService(c census) {
	l.service.keys = c.named(serviceNames, nil)
	if c.has("name", "pid", "hostname") { // pino and bunyan; elsewhere the name is the logger's
		l.service.keys = append(l.service.keys, "name")
	}
	l.pod.keys = c.named(podNames, nil)
	l.service.keys = slices.Concat(l.service.keys, l.pod.keys, c.named(sourceNames, nil))
	l.instance = c.named(slices.Concat(podNames, instanceNames), func(col *column) bool { return !col.inner })
}

// serviceOf returns an item's service. The name of an instance gives that of its kind.
func (l *Layout) serviceOf(it *item) string {
	key, name := l.service.pick(it)
	switch {
	case slices.Contains(l.pod.keys, key):
		return Workload(name)
	case isVague(name) && !l.serviceGiven:
		return cmp.Or(Workload(l.pod.value(it)), name)
	case hasSuffixFold(key, "resourceId"): // Azure's path of a resource
		return strings.ToLower(name[strings.LastIndexByte(name, '/')+1:])
	}
	return name
}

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
			return len(s) >= 8 && len(s) <= 10 && (random(s) || strings.ContainsAny(s, "0123456789"))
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
