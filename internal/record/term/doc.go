// Package term recognises the pieces of a log line: its prefix, level, client, request, frames, values, secrets and words.
//
// Everything here works on plain strings. What runs on every record allocates nothing, and returns parts of its argument.
package term
