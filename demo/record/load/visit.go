package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

// These agree with nginx.conf and schema.sql.
const (
	site      = "http://127.0.0.1:28480"
	firstUser = 1000
	users     = 600
	products  = 120
)

var (
	queries = strings.Fields("mug lamp chair kettle blanket backpack notebook towel clock umbrella red blue black sofa ketle")
	agents  = []string{
		"Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Safari/537.36",
		"Mozilla/5.0 (iPhone; CPU iPhone OS 18_1 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.1 Mobile/15E148 Safari/604.1",
		"Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Mobile Safari/537.36",
		"Mozilla/5.0 (X11; Linux x86_64; rv:133.0) Gecko/20100101 Firefox/133.0",
	}
)

// A visit is one customer's way through the shop.
type visit struct {
	rand  *rand.Rand
	user  string
	agent string
}

func newVisit(r *rand.Rand) *visit {
	n := r.IntN(users)
	return &visit{rand: r, user: "u" + strconv.Itoa(firstUser+n), agent: agents[n%len(agents)]}
}

func (v *visit) run(ctx context.Context) {
	v.send(ctx, http.MethodGet, "/", nil)
	if v.chance(0.08) {
		v.send(ctx, http.MethodGet, "/apple-touch-icon.png", nil)
	}
	filled := false
	for range 1 + v.rand.IntN(7) {
		if v.browse(ctx) {
			filled = true
		}
	}
	if v.chance(0.1) {
		v.send(ctx, http.MethodPost, "/api/newsletter", url.Values{"email": {v.user + "@example.com"}})
	}
	if filled && v.send(ctx, http.MethodGet, "/api/cart", nil) == http.StatusOK && v.chance(0.7) && v.logIn(ctx) {
		v.checkOut(ctx)
	}
}

// browse looks at one product and reports whether it went into the cart.
func (v *visit) browse(ctx context.Context) bool {
	if v.chance(0.4) {
		v.send(ctx, http.MethodGet, "/api/search?q="+queries[v.rand.IntN(len(queries))], nil)
	}
	n := 1 + v.rand.IntN(1+v.rand.IntN(products)) // Low ids are the popular ones.
	if v.chance(0.03) {
		n += products // A stale link.
	}
	id := strconv.Itoa(n)
	return v.send(ctx, http.MethodGet, "/api/products/"+id, nil) == http.StatusOK &&
		v.chance(0.3) &&
		v.send(ctx, http.MethodPost, "/api/cart", url.Values{"product_id": {id}}) == http.StatusOK
}

func (v *visit) logIn(ctx context.Context) bool {
	if v.chance(0.15) {
		v.send(ctx, http.MethodPost, "/api/login", url.Values{"password": {"forgotten"}})
	}
	return v.send(ctx, http.MethodPost, "/api/login", url.Values{"password": {"secret-" + v.user}}) == http.StatusOK
}

func (v *visit) checkOut(ctx context.Context) {
	card := "tok_valid"
	switch {
	case v.chance(0.08):
		card = "tok_no_funds"
	case v.chance(0.04):
		card = "tok_expired"
	}
	if v.send(ctx, http.MethodPost, "/api/checkout", url.Values{"card": {card}}) == http.StatusConflict {
		v.send(ctx, http.MethodDelete, "/api/cart", nil)
	}
}

func (v *visit) chance(p float64) bool { return v.rand.Float64() < p }

// send thinks for a moment, makes one request and returns its status, or 0 if there is none.
func (v *visit) send(ctx context.Context, method, path string, form url.Values) int {
	select {
	case <-ctx.Done():
		return 0
	case <-time.After(time.Duration(500+v.rand.IntN(5000)) * time.Millisecond):
	}
	status, err := v.roundTrip(ctx, method, path, form)
	if err != nil {
		log.Printf("%s: %v", v.user, err)
	}
	return status
}

func (v *visit) roundTrip(ctx context.Context, method, path string, form url.Values) (int, error) {
	// A request outlives the load's end: cutting it off would put an error into the logs.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, site+path, strings.NewReader(form.Encode()))
	if err != nil {
		return 0, err
	}
	request.Host = "shop.example"
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("User-Agent", v.agent)
	request.Header.Set("X-User-Id", v.user)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, err
	}
	defer func() { _ = response.Body.Close() }()
	if _, err := io.Copy(io.Discard, response.Body); err != nil {
		return 0, fmt.Errorf("read %s: %w", path, err)
	}
	return response.StatusCode, nil
}
