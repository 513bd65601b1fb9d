package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/logtopics/logtopicsprocessor/internal/report/page"
	"github.com/logtopics/logtopicsprocessor/internal/report/recap"
)

// checkReportPath says, before the work is done, why a page cannot be written to path. It leaves the path as it was.
func checkReportPath(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if err = touch(path, os.O_CREATE|os.O_EXCL); err == nil {
			err = os.Remove(path)
		}
	case err != nil:
	case info.IsDir():
		return fmt.Errorf("--html is %s, a folder; name a file, such as %s", path, filepath.Join(path, "report.html"))
	case !info.Mode().IsRegular(): // opening a pipe would end its reader's input
	case info.Size() > 0 && !strings.HasPrefix(strings.ToLower(filepath.Ext(path)), ".htm"):
		// With `--html *.log`, the shell puts the first log here.
		return fmt.Errorf("--html is %s, which exists and is not named like a page; name the report, as in --html report.html", path)
	default:
		err = touch(path, 0)
	}
	return cannotWrite(err)
}

func touch(path string, flags int) error {
	file, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	return file.Close()
}

// writeReport writes the page to path.
func writeReport(path string, r *recap.Recap) error {
	var html bytes.Buffer
	if err := page.Write(&html, r, version()); err != nil {
		return err
	}
	return cannotWrite(os.WriteFile(path, html.Bytes(), 0o666))
}

func cannotWrite(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("--html: cannot write the report: %w", err)
}
