package input

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/format"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/spool"
)

// origin is a file, a pipe or a member of an archive, which can be read from its start more than once.
type origin struct {
	name     string
	service  string // for records that name none
	size     int64  // -1 until a pipe has ended
	modified time.Time
	inFolder bool // the user named its folder or archive, not the file

	stored io.ReaderAt // the bytes of a member
	pipe   io.Reader   // nil for a regular file
	owned  io.Closer   // the pipe, unless it is stdin
	copied spool.Spool // what has been read from the pipe
}

// findOrigins returns the files that paths name, each once.
func findOrigins(paths []string, stdin io.Reader, note func(string, ...any)) ([]*origin, error) {
	if len(paths) == 0 {
		paths = []string{"-"}
	}
	var origins []*origin
	seen := map[string]bool{}
	add := func(path string, o *origin) {
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			path, _ = filepath.Abs(resolved)
		}
		if !seen[path] {
			seen[path], origins = true, append(origins, o)
		}
	}
	for _, path := range paths {
		if path == "-" {
			add(path, &origin{name: "standard input", service: "stdin", size: -1, modified: time.Now(), pipe: stdin})
			continue
		}
		info, err := os.Stat(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, cause(err))
		}
		if !info.IsDir() {
			add(path, newOrigin(path, info))
			continue
		}
		found := 0
		walk(path, note, func(path string, info fs.FileInfo) {
			o := newOrigin(path, info)
			o.inFolder = true
			add(path, o)
			found++
		})
		if found == 0 {
			return nil, fmt.Errorf("%s: the folder has no files that can be read", path)
		}
	}
	return origins, nil
}

// walk visits the regular files under a folder. It follows links to files but not to folders,
// which could lead in a circle.
func walk(folder string, note func(string, ...any), visit func(string, fs.FileInfo)) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		note("Passed over %s: %v", folder, cause(err))
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		switch info, err := os.Stat(path); {
		case strings.HasPrefix(entry.Name(), "."):
			note("Passed over %s: it is hidden; name it to have it read", path)
		case err != nil:
			note("Passed over %s: %v", path, cause(err))
		case entry.IsDir():
			walk(path, note, visit)
		case info.Mode().IsRegular():
			visit(path, info)
		default:
			note("Passed over %s: it is not a regular file; name it to have it read", path)
		}
	}
}

// cause strips the operation and the path from an error of package os.
func cause(err error) error {
	if pathError, ok := err.(*fs.PathError); ok { //nolint:errorlint // an error that wraps one has more to say
		return pathError.Err
	}
	return err
}

func newOrigin(path string, info fs.FileInfo) *origin {
	o := &origin{name: path, service: serviceOf(path), size: info.Size(), modified: info.ModTime()}
	if !info.Mode().IsRegular() {
		o.size, o.modified = -1, time.Now()
	}
	return o
}

var (
	fileSuffix  = regexp.MustCompile(`(?i)(\.(gz|zstd?|bz2|xz|zip|tar|tgz|log|txt|out|old|bak|jsonl?|ndjson|logfmt|csv|tsv)|\.\d+|[-_.]\d{4}-?\d\d-?\d\d([-_.T]?\d+)*Z?)$`)
	kubeletName = regexp.MustCompile(`^[^_]+_[^_]+_(.+)-[0-9a-f]{64}$`)
	dockerName  = regexp.MustCompile(`^([0-9a-f]{12})[0-9a-f]{52}-json$`)
	emptyName   = regexp.MustCompile(`^([-_\d]*|logs?|current|previous|std(out|err))$`)
)

// serviceOf returns a file's name without what rotation and container runtimes add to it.
func serviceOf(path string) string {
	name := filepath.Base(path)
	for fileSuffix.MatchString(name) {
		name = fileSuffix.ReplaceAllString(name, "")
	}
	if absolute, err := filepath.Abs(path); err == nil && emptyName.MatchString(name) && filepath.Dir(absolute) != absolute {
		return serviceOf(filepath.Dir(absolute))
	}
	if kind := format.Workload(name); len(name)-len(kind) > len("-x2k8p") && !strings.Contains(name, "_") { // a pod's name
		return kind
	}
	return dockerName.ReplaceAllString(kubeletName.ReplaceAllString(name, "$1"), "$1")
}

// readAhead copies a pipe until it has limit bytes, so that a short one is as good as a file.
func (o *origin) readAhead(limit int64) error {
	if o.size >= 0 {
		return nil
	}
	if o.pipe == nil {
		file, err := os.Open(o.name)
		if err != nil {
			return err
		}
		o.pipe, o.owned = file, file
	}
	if o.copied.Size() == 0 {
		o.copied = *spool.New(int(limit))
	}
	_, err := io.CopyN(&o.copied, o.pipe, limit-o.copied.Size())
	if errors.Is(err, io.EOF) {
		o.size, err = o.copied.Size(), nil
	}
	return err
}

type readerAtCloser interface {
	io.ReaderAt
	io.Closer
}

// unclosed is data that outlives its reader.
type unclosed struct{ io.ReaderAt }

func (unclosed) Close() error { return nil }

// data returns the bytes that are at hand: all of them, unless a pipe has not ended.
func (o *origin) data() (readerAtCloser, error) {
	switch {
	case o.stored != nil:
		return unclosed{o.stored}, nil
	case o.pipe != nil:
		return unclosed{&o.copied}, nil
	}
	return os.Open(o.name)
}

// open returns the bytes from offset on. A file is read to the size it had when it was found.
// Only for the last reading is a pipe not copied.
func (o *origin) open(offset int64, last bool) (io.ReadCloser, error) {
	data, err := o.data()
	if err != nil {
		return nil, err
	}
	var r io.Reader = io.NewSectionReader(data, offset, max(o.size, o.copied.Size())-offset)
	if o.size < 0 && last {
		r = io.MultiReader(r, o.pipe)
	} else if o.size < 0 {
		r = io.MultiReader(r, io.TeeReader(o.pipe, &o.copied))
	}
	return struct {
		io.Reader
		io.Closer
	}{r, data}, nil
}

func (o *origin) close() error {
	if o.owned != nil {
		o.owned.Close()
	}
	return o.copied.Close()
}
