package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/ulikunitz/xz"
)

// tarred and zipped take names and contents in turn.
func tarred(files ...string) string {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for i := 0; i < len(files); i += 2 {
		_ = w.WriteHeader(&tar.Header{Name: files[i], Size: int64(len(files[i+1])), ModTime: written})
		_, _ = io.WriteString(w, files[i+1])
	}
	_ = w.Close()
	return b.String()
}

func zipped(files ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for i := 0; i < len(files); i += 2 {
		member, _ := w.Create(files[i])
		_, _ = io.WriteString(member, files[i+1])
	}
	_ = w.Close()
	return b.String()
}

func xzed(content string) string {
	var b bytes.Buffer
	w, _ := xz.WriterConfig{DictCap: 1 << 16}.NewWriter(&b)
	_, _ = io.WriteString(w, content)
	_ = w.Close()
	return b.String()
}

func TestAnArchiveIsReadLikeAFolder(t *testing.T) {
	files := []string{
		"./" + strings.Repeat("deep/", 60) + "cart.log", file(numbered(0, 2, 500)),
		"../../pay.log.1.gz", gzipped(file(numbered(1, 2, 500))),
		"README", "no times here",
		"logs/._cart.log", file(numbered(0, 1, 3)),
	}
	for name, content := range map[string]string{
		"tar":          tarred(files...),
		"tar.gz":       gzipped(tarred(files...)),
		"tar.xz":       xzed(tarred(files...)),
		"tar.zst":      zstandard(tarred(files...)),
		"zip":          zipped(files...),
		"three nested": zipped("a.tgz", gzipped(tarred("b.zip", zipped(files...)))),
	} {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			path := write(t, folder, "in/here/bundle", content)
			for _, paths := range [][]string{{path}, {folder}, nil} {
				r, err := readAll(paths, strings.NewReader(content), Options{}, limits{memory: 1 << 10, openFiles: 3})
				require.NoError(t, err)
				require.Equal(t, numbered(0, 1, 1000), r.bodies())
				assert.Equal(t, []string{"cart", "pay"}, []string{r.rows[0].service, r.rows[1].service})
				assert.Regexp(t, `Passed over .*/README:1: found no time`, r.notes)
				assert.Regexp(t, `Passed over .*/\._cart.log: it is hidden`, r.notes)
			}
			left, _ := os.ReadDir(folder)
			assert.Len(t, left, 1)
		})
	}
}

func TestATarThatBreaksOff(t *testing.T) {
	whole := tarred("a.log", file(numbered(0, 1, 10)), "b.log", file(numbered(10, 1, 1000)))
	r := read(t, whole[:len(whole)/2], Options{})
	assert.Equal(t, numbered(0, 1, 300), r.bodies()[:300])
	assert.Contains(t, r.notes, "app.log: the archive breaks off")
}

func TestCompressedPaddingIsRefused(t *testing.T) {
	_, err := readAll(nil, strings.NewReader(strings.Repeat(zstandard(strings.Repeat("\x00", 1<<20)), 300)), Options{}, usualLimits)
	require.ErrorContains(t, err, "more than 1000 times its size")
}

func TestArchivesThatAreRefused(t *testing.T) {
	log := file(numbered(0, 1, 2))
	declared := func(size int64) string {
		var b bytes.Buffer
		_ = tar.NewWriter(&b).WriteHeader(&tar.Header{Name: "a.log", Size: size})
		return b.String()
	}
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	_, _ = w.CreateRaw(&zip.FileHeader{Name: "a.log", Method: zip.Deflate, UncompressedSize64: 1 << 63})
	require.NoError(t, w.Close())
	greedy := []byte(xzed(log))
	greedy[16] = 40

	for name, c := range map[string]struct{ content, want string }{
		"a tar bomb":       {gzipped(declared(1 << 30)), "more than 500 times its size; unpack it yourself"},
		"a zip bomb":       {zipped("inner.zip", bomb.String()), "more than 500 times its size"},
		"too large":        {declared(9<<30) + strings.Repeat("x", 18<<20), "more than 8 GiB"},
		"too deep":         {zipped("a", zipped("b", zipped("c", zipped("d.log", log)))), "more than 3 deep"},
		"too many":         {tarred(strings.Split(strings.Repeat("a,,", maxMembers)+"a,", ",")...), "more than 10000 members"},
		"half a zip":       {zipped("a.log", log)[:40], "damaged or incomplete"},
		"an empty zip":     {zipped(), "no files"},
		"a spreadsheet":    {zipped("[Content_Types].xml", log), "save it as CSV"},
		"a vast xz window": {string(greedy), "xz -dc"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := readAll([]string{write(t, t.TempDir(), "bundle", c.content)}, nil, Options{}, usualLimits)
			require.ErrorContains(t, err, "bundle: ")
			assert.ErrorContains(t, err, c.want)
		})
	}
}
