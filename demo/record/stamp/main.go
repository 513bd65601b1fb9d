// Stamp turns a program's output into the recording's JSON lines, each with the time at which it was read.
package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"log"
	"os"
	"strings"
	"time"
)

// timeLayout has a fixed width, so that records sort by time as text.
const timeLayout = "2006-01-02T15:04:05.000000Z"

type record struct {
	Time    string `json:"time"`
	Service string `json:"service"`
	Message string `json:"message"`
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: PROGRAM | stamp SERVICE")
	}
	in := bufio.NewReader(os.Stdin)
	out := json.NewEncoder(os.Stdout)
	out.SetEscapeHTML(false)
	for {
		message, err := readMessage(in)
		if errors.Is(err, io.EOF) {
			return
		}
		if err != nil {
			log.Fatal(err)
		}
		if err := out.Encode(record{time.Now().UTC().Format(timeLayout), os.Args[1], message}); err != nil {
			log.Fatal(err)
		}
	}
}

// readMessage returns a line together with the tab-indented lines that were written with it.
func readMessage(in *bufio.Reader) (string, error) {
	var message strings.Builder
	for {
		line, err := in.ReadString('\n')
		if err != nil {
			return "", err
		}
		message.WriteString(line)
		// Peeking past what is buffered would wait for the next message.
		if next, _ := in.Peek(min(1, in.Buffered())); string(next) != "\t" {
			return strings.TrimSuffix(message.String(), "\n"), nil
		}
	}
}
