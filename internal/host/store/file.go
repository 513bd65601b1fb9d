package store

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"time"

	"go.opentelemetry.io/collector/component"

	"github.com/logtopics/logtopicsprocessor/internal/host/store/boltfile"
)

const maxFileName = 255

var unsafeInFileName = regexp.MustCompile(`[^A-Za-z0-9._-]`)

// file is the database that the file_storage extension keeps for a component.
// Damage to it can end the process, so it is checked before the extension gets to see it.
type file struct {
	path     string
	recreate bool        // the extension's setting
	left     fs.FileInfo // as the last operation left it
}

// fileOf returns a component's file, or nil if the extension is not file_storage.
// No interface gives an extension's settings, so they are read by reflection; filestoragetest fails if they move.
func fileOf(extension component.Component, kind component.Kind, id component.ID) *file {
	value := reflect.Indirect(reflect.ValueOf(extension))
	cfg := fieldOf(value, "cfg")
	directory, recreate := fieldOf(cfg, "Directory"), fieldOf(cfg, "Recreate")
	if directory.Kind() != reflect.String || !strings.HasSuffix(value.Type().PkgPath(), "/filestorage") {
		return nil
	}
	name := fmt.Sprintf("%s_%s_%s", strings.ToLower(kind.String()), id.Type(), id.Name())
	name = unsafeInFileName.ReplaceAllStringFunc(name, func(c string) string { return fmt.Sprintf("~%04X", []rune(c)[0]) })
	if len(name) > maxFileName {
		name = fmt.Sprintf("%x", sha256.Sum256([]byte(name)))
	}
	return &file{path: filepath.Join(directory.String(), name), recreate: recreate.Kind() == reflect.Bool && recreate.Bool()}
}

func fieldOf(value reflect.Value, name string) reflect.Value {
	if value.Kind() != reflect.Struct {
		return reflect.Value{}
	}
	return reflect.Indirect(value.FieldByName(name))
}

// check returns an error if the file must not be opened. With recreate it moves a damaged file away, so the next call passes.
func (f *file) check() error {
	f.note()
	err := boltfile.Check(f.path)
	switch {
	case err == nil || errors.Is(err, fs.ErrNotExist):
		return nil
	case !errors.Is(err, boltfile.ErrDamaged):
		return err
	case f.changed():
		return fmt.Errorf("%s is being written by another process; give each collector a directory of its own", f.path)
	case !f.recreate:
		return fmt.Errorf("%s: %w; remove it, or set recreate: true in the extension", f.path, err)
	}
	backup := f.path + time.Now().UTC().Format(".20060102T150405.000Z") + ".backup"
	if moving := os.Rename(f.path, backup); moving != nil {
		return fmt.Errorf("%s: %w; remove it, as it cannot be moved: %w", f.path, err, moving)
	}
	return fmt.Errorf("%s: %w; it is now %s, and a new one takes its place", f.path, err, backup)
}

func (f *file) note() {
	f.left, _ = os.Stat(f.path) // nil if there is none
}

// changed reports whether the file has been written, cut, replaced or removed since note.
func (f *file) changed() bool {
	now, _ := os.Stat(f.path)
	if now == nil || f.left == nil {
		return now != nil || f.left != nil
	}
	return !os.SameFile(now, f.left) || now.Size() != f.left.Size() || !now.ModTime().Equal(f.left.ModTime())
}
