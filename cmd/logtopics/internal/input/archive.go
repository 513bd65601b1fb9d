package input

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/input/text"
	"github.com/logtopics/logtopicsprocessor/cmd/logtopics/internal/spool"
)

// Bounds on one archive with all the archives in it. Sizes are checked as members declare them,
// before a byte is unpacked; the readers of tar and zip hold a member to its word.
const (
	maxNesting, maxMembers = 3, 10_000
	maxUnpacked            = 8 << 30
	// Logs shrink to a tenth or a hundredth. Beyond freeUnpacked, what has shrunk maxRatio times is padding.
	freeUnpacked, maxRatio = 256 << 20, 500
)

var errPastLimit = errors.New("unpack it yourself, and name the logs in it")

// unpacker makes origins of the members of one archive. It copies them to a spool, so a member's
// name is only ever a name.
type unpacker struct {
	spool *spool.Spool
	note  func(string, ...any)

	room    int64 // the bytes that may yet be unpacked
	tooBig  string
	members int
	found   []*origin
}

// unpack returns the files in o if it is a tar or zip archive, and otherwise o itself.
func unpack(o *origin, to *spool.Spool, note func(string, ...any)) ([]*origin, error) {
	u := unpacker{spool: to, note: note}
	if err := u.add(o, 0); err != nil {
		return nil, fmt.Errorf("%s: %w", o.name, cause(err))
	}
	if len(u.found) == 0 {
		return nil, fmt.Errorf("%s: the archive has no files that can be read", o.name)
	}
	return u.found, nil
}

// add takes in a file that lies within so many archives.
func (u *unpacker) add(o *origin, depth int) error {
	read := u.readerOf(o)
	if read == nil {
		u.found = append(u.found, o)
		return nil
	}
	if depth == maxNesting {
		return fmt.Errorf("archives lie more than %d deep in one another; %w", maxNesting, errPastLimit)
	}
	if err := o.readAhead(maxUnpacked); err != nil { // a zip archive is read from its end
		return err
	}
	if depth == 0 {
		u.room, u.tooBig = max(o.size*maxRatio, freeUnpacked), fmt.Sprintf("%d times its size", maxRatio)
		if o.size < 0 || u.room > maxUnpacked {
			u.room, u.tooBig = maxUnpacked, fmt.Sprintf("%d GiB", maxUnpacked>>30)
		}
	}
	if o.size < 0 {
		return u.take(maxUnpacked + 1)
	}
	data, err := o.data()
	if err != nil {
		return err
	}
	defer data.Close()
	return read(o, io.NewSectionReader(data, 0, o.size), depth)
}

// readerOf returns the way to read o, or nil if it is no archive. What cannot be read at all is left for the survey to report.
func (u *unpacker) readerOf(o *origin) func(*origin, *io.SectionReader, int) error {
	file, err := o.open(0, false)
	if err != nil {
		return nil
	}
	defer file.Close()
	plain, compression, err := text.Decompress(file)
	if err != nil {
		return nil
	}
	defer plain.Close()
	const tarBlock = 512
	head, _ := bufio.NewReaderSize(plain, tarBlock).Peek(tarBlock)
	if compression == "" && (bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06"))) {
		return u.readZip
	}
	// A block of text fails the header's checksum. A sound header may need more blocks.
	if _, err := tar.NewReader(bytes.NewReader(head)).Next(); len(head) == tarBlock && head[0] != 0 && !errors.Is(err, tar.ErrHeader) {
		return u.readTar
	}
	return nil
}

func (u *unpacker) readTar(o *origin, data *io.SectionReader, depth int) error {
	plain, _, err := text.Decompress(data)
	if err != nil {
		return err
	}
	defer plain.Close()
	for archive := tar.NewReader(plain); err == nil; {
		var header *tar.Header
		if header, err = archive.Next(); err != nil {
			break
		}
		if err = u.take(header.Size); err == nil && header.Typeflag != tar.TypeXGlobalHeader {
			err = u.member(o, header.Name, header.FileInfo(), archive, depth)
		}
	}
	if errors.Is(err, io.EOF) { // the compression's checksum comes after the archive's padding
		_, err = io.CopyN(io.Discard, plain, 1<<20)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		u.note("%s: the archive breaks off; what came before was read", o.name)
	} else if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

func (u *unpacker) readZip(o *origin, data *io.SectionReader, depth int) error {
	archive, err := zip.NewReader(data, data.Size())
	if err != nil {
		return fmt.Errorf("the zip archive is damaged or incomplete; fetch it again (%w)", err)
	}
	for _, file := range archive.File {
		if file.Name == "[Content_Types].xml" || file.Name == "META-INF/manifest.xml" {
			return errors.New("it is a spreadsheet or another office document; save it as CSV")
		}
		if err := u.take(int64(min(file.UncompressedSize64, maxUnpacked+1))); err != nil {
			return err
		}
	}
	for _, file := range archive.File {
		content, err := file.Open()
		if encrypted := file.Flags&1 != 0; encrypted || err != nil {
			u.note("Passed over %s/%s: it is encrypted, or packed in a rare way; unpack it yourself", o.name, file.Name)
			continue
		}
		err = u.member(o, strings.ReplaceAll(file.Name, `\`, "/"), file.FileInfo(), content, depth)
		if content.Close(); err != nil {
			return err
		}
	}
	return nil
}

// take counts a member against the bounds.
func (u *unpacker) take(size int64) error {
	if u.members++; u.members > maxMembers {
		return fmt.Errorf("the archive has more than %d members; %w", maxMembers, errPastLimit)
	}
	if u.room -= size; u.room < 0 {
		return fmt.Errorf("the archive unpacks to more than %s; %w", u.tooBig, errPastLimit)
	}
	return nil
}

// member copies one member, unless a folder's file of that kind would be passed over too.
func (u *unpacker) member(archive *origin, name string, info fs.FileInfo, content io.Reader, depth int) error {
	name = path.Clean("/" + name)
	switch {
	case info.IsDir():
		return nil
	case strings.Contains(name, "/."):
		u.note("Passed over %s: it is hidden", archive.name+name)
		return nil
	case !info.Mode().IsRegular():
		u.note("Passed over %s: it is not a regular file", archive.name+name)
		return nil
	}
	start := u.spool.Size()
	size, err := io.Copy(u.spool, content)
	if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
		return err
	}
	o := &origin{
		name: archive.name + name, service: serviceOf(archive.name + name), size: size, modified: info.ModTime(),
		inFolder: true, stored: io.NewSectionReader(u.spool, start, size),
	}
	if o.modified.Year() <= 1980 { // the archive keeps no times
		o.modified = archive.modified
	}
	if inner := u.add(o, depth+1); inner != nil {
		if errors.Is(inner, errPastLimit) {
			return inner
		}
		u.note("Passed over %s: %v", o.name, inner)
	}
	return err
}
