// Command genlogs writes the logs of an imaginary shop, for measuring logtopics: four files in four formats
// that cover the same time, with a fault of two minutes in every hour. The same flags give the same bytes.
package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"
)

const faultMinute, faultMinutes = 40, 2

var (
	start  = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	routes = []string{"search", "product", "cart", "checkout", "account", "reviews", "stock", "delivery"}
	faults = []string{
		"connection refused by cache", "deadlock detected while updating row", "certificate has expired",
		"no space left on device", "deadline exceeded awaiting headers",
	}
)

func main() {
	megabytes := flag.Int("mb", 1000, "the size of all files together, in MB")
	rate := flag.Float64("rate", 50, "requests a second; each logs four records")
	flag.Parse()
	if flag.NArg() != 1 || *rate <= 0 {
		log.Fatal("usage: genlogs [-mb SIZE] [-rate REQUESTS] FOLDER")
	}
	if err := generate(flag.Arg(0), *megabytes*1e6, *rate); err != nil {
		log.Fatal(err)
	}
}

func generate(folder string, size int, rate float64) (err error) {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	var files [4]*bufio.Writer
	for i, name := range [...]string{"nginx.log", "shop.jsonl", "stock.logfmt", "orders.log"} {
		file, createErr := os.Create(filepath.Join(folder, name))
		if createErr != nil {
			return createErr
		}
		files[i] = bufio.NewWriterSize(file, 1<<20)
		defer func() { err = errors.Join(err, files[i].Flush(), file.Close()) }()
	}
	random := rand.New(rand.NewPCG(1, 2))
	for now := start; size > 0; {
		now = now.Add(time.Duration(random.ExpFloat64() / rate * float64(time.Second)))
		for i, line := range request(random, now) {
			if _, err := files[i].WriteString(line); err != nil {
				return err
			}
			size -= len(line)
		}
	}
	return nil
}

// request returns what one request logs to each file.
func request(random *rand.Rand, now time.Time) [4]string {
	user, item, route := random.IntN(100_000), random.IntN(1_000_000), routes[random.IntN(len(routes))]
	status, level, message := 200, "INFO", "served "+route+" page"
	switch minute := now.Minute() - faultMinute; {
	case minute >= 0 && minute < faultMinutes && random.IntN(5) == 0:
		status, level, message = 503, "ERROR", faults[int(now.Sub(start).Hours())%len(faults)]
	case random.IntN(50) == 0:
		status, level, message = 404, "WARN", "item not found"
	}
	stamp, took := now.Format("2006-01-02T15:04:05.000Z"), random.IntN(400)
	return [4]string{
		fmt.Sprintf("10.%d.%d.%d - u%d [%s] \"GET /api/%s/%d HTTP/1.1\" %d %d \"-\" \"Mozilla/5.0 (X11; Linux x86_64)\"\n",
			user>>16, user>>8&255, user&255, user, now.Format("02/Jan/2006:15:04:05 -0700"), route, item, status, random.IntN(20_000)),
		fmt.Sprintf(`{"time":%q,"level":%q,"msg":%q,"user_id":"u%d","trace_id":"%016x%016x","item":%d,"took_ms":%d}`+"\n",
			stamp, level, message, user, random.Uint64(), random.Uint64(), item, took),
		fmt.Sprintf("time=%s level=info msg=\"checked the stock\" user=u%d item=%d left=%d\n", stamp, user, item, random.IntN(90)),
		fmt.Sprintf("%s INFO [worker-%d] shop.orders.History - loaded %d orders for %s in %d ms user=u%d\n",
			now.Format("2006-01-02 15:04:05,000"), random.IntN(16), random.IntN(30), route, took, user),
	}
}
