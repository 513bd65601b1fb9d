// Load sends seeded customers to the shop on loopback for a given time.
package main

import (
	"context"
	"flag"
	"math/rand/v2"
	"sync"
	"time"
)

// meanArrival is the mean time between two visits' starts.
const meanArrival = 800 * time.Millisecond

func main() {
	duration := flag.Duration("duration", time.Minute, "how long to send requests")
	seed := flag.Uint64("seed", 1, "seed of the customers' choices")
	flag.Parse()

	ctx, cancel := context.WithTimeout(context.Background(), *duration)
	defer cancel()
	arrivals := rand.New(rand.NewPCG(*seed, 0))
	var visits sync.WaitGroup
	for n := uint64(1); ctx.Err() == nil; n++ {
		visits.Go(func() { newVisit(rand.New(rand.NewPCG(*seed, n))).run(ctx) })
		time.Sleep(time.Duration(arrivals.ExpFloat64() * float64(meanArrival)))
	}
	visits.Wait()
}
