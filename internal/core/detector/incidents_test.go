package detector_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/pdata/plog"

	"github.com/logtopics/logtopicsprocessor/internal/core/detector"
	"github.com/logtopics/logtopicsprocessor/internal/core/topic"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/story"
)

func TestAnEventSaysWhatWhereAndHowMany(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		for user := range 214 {
			r := w.NewRequest(user)
			r.Error("payment", "connection refused: redis pool")
			r.Error("payment", "connection refused: redis pool")
		}
		w.Run(11 * second)

		e := theTopic(t, w)
		assert.Equal(t, "payment: connection refused: redis pool, 214 users (0 expected) since 09:15:00", e.Body)
		assert.ElementsMatch(t, []string{"connection", "refused", "redis", "pool"}, e.Terms)
		assert.Equal(t, []string{"connection refused: redis pool"}, e.Examples)
		assert.Equal(t, story.Start.Add(15*minute+10*second), e.Time)
		assert.Equal(t, 428, e.Records)
		assert.Equal(t, "user.id", e.CountedBy)
		assert.EqualValues(t, plog.SeverityNumberError, e.Severity)
		assert.InDelta(t, 4*214, e.Rank, 0.01, "four terms, all joined, each with all the users")
		assert.Len(t, e.Edges, 6)
		assert.NotEmpty(t, e.TraceIDs)
	})
}

func TestOneFaultInFiveServices(t *testing.T) {
	lines := []story.Line{
		{Place: story.Place{Service: "ledger"}, Body: "deadlock detected while locking account row"},
		{Place: story.Place{Service: "billing"}, Body: "invoice transaction rolled back", Delay: 2 * second},
		{Place: story.Place{Service: "orders"}, Body: "saga compensation started after step error", Delay: 5 * second},
		{Place: story.Place{Service: "gateway"}, Body: "upstream gave an unusable answer", Delay: 9 * second},
		{Place: story.Place{Service: "app"}, Body: "showing the apology screen", Delay: 14 * second},
	}
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15*minute + time.Duration(w.IntN(10))*second)
		w.Run(3*minute, func(r *story.Request) {
			if r.Chance(0.1) {
				for i, line := range lines {
					// The further from the cause, the fewer requests show it.
					if line.Severity = plog.SeverityNumberError; r.Chance(1 - 0.15*float64(i)) {
						r.Log(line)
					}
				}
			}
		})

		e := theTopic(t, w)
		assert.ElementsMatch(t, []string{"ledger", "billing", "orders", "gateway", "app"}, e.Services)
		assert.Equal(t, lines[0].Body, e.Examples[0])
		assert.Regexp(t, "^ledger, .* and 2 more: deadlock detected", e.Body)
		assert.Len(t, w.Events[len(w.Events)-1].Services, 5, "an event has named them all")
	}, knownUsers...)
}

func TestTheFirstLineKeepsItsTermsAfterItStops(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(11 * minute)
		early := true
		outage := func(r *story.Request) {
			if !r.Chance(0.3) {
				return
			}
			if early {
				r.Error("payment", "ledger pool exhausted")
			}
			r.Log(story.Line{Place: story.Place{Service: "web"}, Body: "ERROR basket lookup aborted upstream gateway reset stream", Delay: second})
			r.Log(story.Line{Place: story.Place{Service: "mail"}, Body: "ERROR receipt rendering abandoned missing invoice totals", Delay: second})
		}
		w.Run(20*second, outage)
		early = false
		w.Run(8*minute, outage)
		found := theTopic(t, w)
		assert.Contains(t, found.Body, "ledger pool exhausted")
		assert.Subset(t, found.Terms, []string{"ledger", "pool", "exhausted", "basket"})
	})
}

func TestOneErrorSeenFromEndpointsWithDifferentUsers(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(3*minute, func(r *story.Request) {
			if r.Chance(0.2) {
				r.Error("web", fmt.Sprintf(`{"msg":%q,"error":"dial tcp 10.0.0.7:6379: connect: connection refused"}`,
					[]string{"loading the basket failed", "session lookup failed", "price cache read failed"}[r.IntN(3)]))
			}
		})
		requireTopics(t, w, 1)
	}, anyUsers...)
}

func TestTheSameErrorInTwoServicesWithDifferentUsers(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(3*minute, func(r *story.Request) {
			if r.Chance(0.2) {
				r.Error([]string{"payment", "search"}[r.User%2], "licence server has revoked the lease")
			}
		})
		assert.Len(t, theTopic(t, w).Services, 2)
	})
}

// A third of each line's users have the other: too few for one to contain the other, but far more than chance.
func TestLinesWhoseUsersAreCorrelatedFormOneCluster(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Users = 1e6
		w.Run(15 * minute)
		w.Rate = 100
		for user := range 100 {
			w.NewRequest(user).Error("ledger", "deadlock detected on account row")
			w.NewRequest(62+user).Error("gateway", "upstream gave an unusable answer")
		}
		w.Run(11 * second)
		assert.Equal(t, 162, theTopic(t, w).Users)
	})
}

func TestAnOutageDoesNotVanishIntoATopicOfOneFailingRoute(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		rare := func(r *story.Request) {
			if r.Chance(0.03) {
				r.Log(story.Line{Place: story.Place{Service: "nginx"}, Body: accessLine(r, "/gifts", 500)})
			}
		}
		w.Usual = nil
		w.Run(15*minute, accessLog(""))
		w.Run(6*minute, accessLog(""), rare)
		requireTopics(t, w, 1)
		w.Run(2*minute, accessLog("/"), rare)
		requireTopics(t, w, 2)
	}, story.Anonymous)
}

func TestOneErrorThatEachCallerWrapsInItsOwnWords(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(3*minute, func(r *story.Request) {
			if r.Chance(0.3) {
				r.Error("web", fmt.Sprintf(`{"msg":"request failed","error":"%s: acquire connection: pool closed by administrator command"}`,
					[]string{"list orders", "save address", "read voucher"}[r.IntN(3)]))
			}
		})
		requireTopics(t, w, 1)
	}, knownUsers...)
}

func TestLinesThatNameNoUserDoNotInflateTheUsers(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		for i := range 300 {
			r := w.NewRequest(i % 40)
			r.Error("postgres", "FATAL: sorry, too many clients already")
			r.Error("shop", fmt.Sprintf(`query failed user_id=%d error="sorry, too many clients already"`, 1+r.User))
		}
		w.Run(11 * second)
		e := theTopic(t, w)
		assert.Equal(t, 40, e.Users)
		assert.Equal(t, "user.id", e.CountedBy)
		assert.Equal(t, 600, e.Records)
	}, story.Anonymous)
}

func TestAStackTraceWhoseLinesAreRecordsOfTheirOwn(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(2*minute, func(r *story.Request) {
			if r.Chance(0.1) {
				for line := range strings.Lines("ERROR invoice could not be issued\njava.lang.IllegalStateException: pool is closed\n" +
					"\tat org.example.Billing.issue(Billing.java:12)\n\tat org.example.Dispatcher.invoke(Dispatcher.java:88)\n\t... 41 more") {
					r.Log(story.Line{Place: story.Place{Service: "billing"}, Body: strings.TrimSuffix(line, "\n")})
				}
			}
		})
		e := theTopic(t, w)
		assert.Len(t, e.Examples, 2)
		assert.NotContains(t, e.Terms, "invoke")
	}, story.Anonymous)
}

func TestTwoUnrelatedFaults(t *testing.T) {
	for name, share := range map[string]float64{"small": 0.05, "large": 0.4} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Rate = 20
				w.Run(15 * minute)
				w.Run(6*minute,
					story.Fault(share, "payment", "connection failed: redis pool exhausted"),
					story.Fault(share, "search", "connection failed: index shard unassigned"))

				requireTopics(t, w, 2)
				open := w.Detector.Open()
				require.Len(t, open, 2)
				assert.Len(t, open[0].Services, 1)
				assert.Len(t, open[1].Services, 1)
				assert.NotEqual(t, open[0].Fingerprint, open[1].Fingerprint)
				assert.Equal(t, []string{open[0].ID}, open[1].Related, "they began together")
			}, knownUsers...)
		})
	}
}

func TestWithNoUsersToTellThemApartFaultsThatBeginTogetherAreOneTopic(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(3*minute, redisDown, story.Fault(0.1, "search", "index shard unassigned"))
		e := theTopic(t, w)
		assert.ElementsMatch(t, []string{"payment", "search"}, e.Services)
		assert.Len(t, e.Examples, 2)
	}, story.Anonymous)
}

func TestAnUnrelatedFaultWhileATopicIsOpen(t *testing.T) {
	for _, service := range []string{"payment", "search"} {
		t.Run(service, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Run(15 * minute)
				w.Run(4*minute, redisDown)
				w.Run(minute, redisDown, story.Fault(0.1, service, "index shard unassigned"))
				requireTopics(t, w, 2)
				assert.Equal(t, "index shard unassigned", w.In(topic.Opened)[1].Title)
			}, anyUsers...)
		})
	}
}

func TestLinesOfTheSameTracesAreOneTopicThoughOnlyOneNamesItsUser(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(3*minute, func(r *story.Request) {
			if r.Chance(0.1) {
				r.Error("web", fmt.Sprintf("basket could not be priced user_id=%d", 1+r.User))
				r.Error("gateway", "circuit breaker tripped")
			}
			if r.Chance(0.1) {
				r.Error("search", "index shard unassigned")
			}
		})
		requireTopics(t, w, 2)
		assert.Contains(t, w.String(), "users (0 expected)")
		assert.Regexp(t, "opened +search: index", w.String())
	}, story.Traces)
}

func TestAnOutageWithManyStatusesIsOneTopic(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Usual = append(w.Usual, accessLog(""))
		w.Run(15 * minute)
		w.Run(3*minute, func(r *story.Request) {
			if i := r.User % 30; i < 3 {
				r.Log(story.Line{Place: story.Place{Service: "nginx"}, Body: accessLine(r, []string{"/menu", "/gifts", "/stores"}[i], 500+2*i)})
			}
		})
		requireTopics(t, w, 1)
	}, anyUsers...)
}

func TestAVagueLineDoesNotTieTwoFaultsTogether(t *testing.T) {
	fault := func(service, body string) story.Behavior {
		return func(r *story.Request) {
			if r.Chance(0.08) {
				r.Error(service, body)
				r.Error("web", "request failed: internal server error")
			}
		}
	}
	tell(t, func(t *testing.T, w *story.World) {
		disk, mail := fault("uploads", "no space left on device"), fault("mailer", "relay certificate has expired")
		w.Run(15 * minute)
		w.Run(5*minute, disk)
		w.Run(3*minute, disk, mail)
		requireTopics(t, w, 2)
		assert.Len(t, w.Detector.Open(), 2)
	}, knownUsers...)
}

func TestTenOfAHundredThousandUsers(t *testing.T) {
	t.Parallel()
	settings := detector.Logs()
	settings.LearningPeriod = 40 * second
	w := story.New(0, settings)
	w.Users, w.Rate = 1e7, 10_000
	w.Usual = []story.Behavior{func(r *story.Request) { r.Info("web", "served") }}
	w.Run(49 * second)
	for user := range 10 {
		w.NewRequest(user).Error("payment", "ledger checksum mismatch")
	}
	w.Run(2 * second)
	assert.Equal(t, 10, theTopic(t, w).Users)
}

func TestAKnownErrorGrows(t *testing.T) {
	for name, rise := range map[string]time.Duration{"at once": second, "over 20 minutes": 20 * minute} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				from := w.Now.Add(15 * minute)
				w.Run(15*minute+rise+3*minute, func(r *story.Request) {
					if r.Chance(0.01 + 0.09*min(1, max(0, float64(r.Now.Sub(from))/float64(rise)))) {
						r.Error("stock", "reservation lock timed out")
					}
				})
				e := theTopic(t, w)
				assert.Contains(t, e.Terms, "reservation")
				assert.InDelta(t, 10, float64(e.Users)/e.ExpectedUsers, 7)
				assert.True(t, w.Events[0].Time.After(from))
			}, anyUsers...)
		})
	}
}

func accessLog(failing string) story.Behavior {
	return func(r *story.Request) {
		path, status := []string{"/", "/search", "/api/cart", "/api/checkout", "/product/" + r.Name()}[r.IntN(5)], 200
		if r.Chance(0.03) {
			status = 404
		}
		if len(failing) > 0 && len(path) >= len(failing) && path[:len(failing)] == failing {
			status = 502
		}
		r.Log(story.Line{Place: story.Place{Service: "nginx"}, Body: accessLine(r, path, status)})
	}
}

func accessLine(r *story.Request, path string, status int) string {
	return fmt.Sprintf(`10.1.%d.%d - - [%s] "GET %s HTTP/1.1" %d %d "https://shop.example/" "Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0"`,
		r.User/250, r.User%250, r.At.Format("02/Jan/2006:15:04:05 -0700"), path, status, r.IntN(900))
}

func TestAnAccessLogShows502OnOnePath(t *testing.T) {
	for path, term := range map[string]string{"/api/checkout": "checkout", "/product/": "product"} {
		t.Run(term, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Usual = nil
				w.Run(15*minute, accessLog(""))
				w.Run(2*minute, accessLog(path))
				e := theTopic(t, w)
				assert.Subset(t, w.Events[0].Terms, []string{"502", term})
				assert.NotContains(t, e.Terms, "mozilla")
				assert.EqualValues(t, plog.SeverityNumberError, e.Severity)
			}, anyUsers...)
		})
	}
}

func TestAShortLineSpreads(t *testing.T) {
	for _, line := range []string{"timeout", "bad token"} {
		t.Run(line, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				w.Run(15 * minute)
				w.Run(minute, story.Fault(0.1, "web", line))
				assert.Contains(t, theTopic(t, w).Body, "web: "+line+", ")
			}, anyUsers...)
		})
	}
}

func TestALineWithANameUpFront(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(20*minute, func(r *story.Request) {
			if r.Chance(0.1) {
				r.Error("mailer", "mailbox "+r.Name()+" rejected the parcel notice")
			}
		})
		assert.ElementsMatch(t, []string{"mailbox", "rejected", "parcel"}, theTopic(t, w).Terms)
		assert.LessOrEqual(t, len(w.Events), 5)
		w.Run(3 * minute)
		assert.Equal(t, topic.Resolved, theTopic(t, w).State)
	}, anyUsers...)
}

func TestOneErrorWithAWordThatVaries(t *testing.T) {
	for _, layout := range []string{"permission denied for table %s", "%s timeout", "cannot index '%s and more' now"} {
		t.Run(layout, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				values := []string{"invoices", "customers", "vouchers", "addresses"}
				fault := func(r *story.Request) {
					if r.Chance(0.4) {
						r.Error("catalog", fmt.Sprintf(layout, values[r.IntN(len(values))]))
					}
				}
				w.Run(15 * minute)
				w.Run(5*minute, fault)
				values = append(values, "latecomer")
				w.Run(minute, fault)
				requireTopics(t, w, 1)
			}, anyUsers...)
		})
	}
}

func TestLinesWithManyValuesKeepTheirServicesAndTerms(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(4*minute, func(r *story.Request) {
			if r.Chance(0.5) {
				city := fmt.Sprintf("city%c%c", 'g'+r.User%19, 'g'+r.User%17)
				r.Error("stock", `{"msg":"shelf scanner offline","city":"`+city+`"}`)
				r.Error("orders", `{"msg":"reservation postponed","city":"`+city+`"}`)
			}
		})
		e := theTopic(t, w)
		assert.ElementsMatch(t, []string{"stock", "orders"}, e.Services)
		assert.ElementsMatch(t, []string{"shelf", "scanner", "offline", "reservation", "postponed"}, e.Terms)
	})
}

func TestAFewUsersOverSeveralMinutes(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(12 * minute)
		for user := range 10 {
			w.NewRequest(user).Error("payment", "voucher rounding mismatch")
			w.Run(25 * second)
		}
		assert.Equal(t, 10, theTopic(t, w).Users)
	})
}

func TestALineOfOldWords(t *testing.T) {
	tell(t, func(t *testing.T, w *story.World) {
		w.Run(15 * minute)
		w.Run(2*minute, story.Fault(0.03, "payment", "order failed: wrong card"))
		assert.Equal(t, []string{"order failed: wrong card"}, theTopic(t, w).Examples)
	}, anyUsers...)
}

func TestConfinedTo(t *testing.T) {
	pods := []story.Place{
		{Service: "cart", Version: "2.4.0", Pod: "cart-a"},
		{Service: "cart", Version: "2.4.0", Pod: "cart-b"},
		{Service: "cart", Version: "2.4.1", Pod: "cart-c"},
		{Service: "cart", Version: "2.4.1", Pod: "cart-d"},
	}
	for name, c := range map[string]struct {
		hits func(story.Place) bool
		want []string
	}{
		"one version": {func(p story.Place) bool { return p.Version == "2.4.1" }, []string{"service.version=2.4.1"}},
		"one pod":     {func(p story.Place) bool { return p.Pod == "cart-b" }, []string{"k8s.pod.name=cart-b"}},
		"all":         {func(story.Place) bool { return true }, nil},
	} {
		t.Run(name, func(t *testing.T) {
			tell(t, func(t *testing.T, w *story.World) {
				broken := false
				w.Rate, w.Usual = 10, append(w.Usual, func(r *story.Request) {
					pod := pods[r.IntN(len(pods))]
					r.Log(story.Line{Place: pod, Severity: plog.SeverityNumberInfo, Body: "basket loaded"})
					if broken && c.hits(pod) && r.Chance(0.3) {
						r.Log(story.Line{Place: pod, Severity: plog.SeverityNumberError, Body: "nil pointer in discount rule"})
					}
				})
				w.Run(12 * minute)
				broken = true
				w.Run(2 * minute)
				assert.Equal(t, c.want, theTopic(t, w).ConfinedTo)
				assert.Equal(t, c.want, w.Events[len(w.Events)-1].ConfinedTo, "an event has said so")
			})
		})
	}
}
