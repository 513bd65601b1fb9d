package logtopicsextension

import (
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

// onlyHosts refuses requests for a name that is not known to be the page's own.
//
// A site can point its own name at 127.0.0.1, after which a browser takes the page for a part of that site and lets its
// script read it (DNS rebinding). Such a request still has that name as its Host. No site owns localhost or an IP address.
func onlyHosts(hosts []string, next http.Handler) http.Handler {
	allowed := map[string]bool{"localhost": true}
	for _, host := range hosts {
		allowed[nameOf(host)] = true
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := nameOf(r.Host)
		if _, err := netip.ParseAddr(name); err != nil && !allowed[name] {
			http.Error(w, "The page does not answer to this host name. Use localhost, or add the name to allowed_hosts of the log_topics extension.", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func nameOf(hostAndPort string) string {
	return strings.TrimSuffix(strings.ToLower((&url.URL{Host: hostAndPort}).Hostname()), ".")
}

// private tells browsers to keep the answers from other sites and out of caches. A header in response_headers wins.
func private(next http.Handler) http.Handler {
	headers := map[string]string{
		"Cache-Control":                "no-store",
		"Content-Security-Policy":      "frame-ancestors 'none'",
		"Cross-Origin-Resource-Policy": "same-origin",
		"Referrer-Policy":              "no-referrer",
		"X-Content-Type-Options":       "nosniff",
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range headers {
			if w.Header().Get(name) == "" {
				w.Header().Set(name, value)
			}
		}
		next.ServeHTTP(w, r)
	})
}
