// Package term finds the terms of a message.
//
// The work has two halves. A [Scanner] runs on every message: it drops ids, numbers and keys, and hashes what is left into
// the message's kind. A [Describer] runs once for each kind: it drops stop words and finds the line's shape and severity.
package term
