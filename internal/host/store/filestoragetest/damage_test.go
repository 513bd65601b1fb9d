package filestoragetest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/collector/component"
	"go.opentelemetry.io/collector/extension/xextension/storage"

	"github.com/logtopics/logtopicsprocessor/internal/host/store/boltfile"
	"github.com/logtopics/logtopicsprocessor/internal/testkit/testlogs"
)

var pageSize = os.Getpagesize()

var damages = map[string]func([]byte) []byte{
	"all zeros":        func(b []byte) []byte { clear(b); return b },
	"pages of zeros":   func(b []byte) []byte { clear(b[2*pageSize:]); return b },
	"cut to two pages": func(b []byte) []byte { return b[:2*pageSize] },
	"cut to a stub":    func(b []byte) []byte { return b[:100] },
}

func onlyFile(t *testing.T, folder string) string {
	t.Helper()
	files, err := os.ReadDir(folder)
	require.NoError(t, err)
	require.Len(t, files, 1)
	return filepath.Join(folder, files[0].Name())
}

func content(t *testing.T, path string) []byte {
	t.Helper()
	b, err := os.ReadFile(path)
	require.NoError(t, err)
	return b
}

func spoil(t *testing.T, path string, damage func([]byte) []byte) []byte {
	t.Helper()
	damaged := damage(content(t, path))
	require.NoError(t, os.WriteFile(path, damaged, 0o600))
	return damaged
}

func TestADamagedFileIsLeftAloneUntilItIsRemoved(t *testing.T) {
	for name, damage := range damages {
		for _, running := range []bool{false, true} {
			t.Run(fmt.Sprint(name, " while running: ", running), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					folder := t.TempDir()
					c := start(t, folder, options{})
					c.play(0, 10)
					sleep(90 * time.Second)
					if !running {
						c.stop()
					}
					path := onlyFile(t, folder)
					require.NoError(t, os.Chtimes(path, time.Time{}, time.Unix(1, 0)))
					damaged := spoil(t, path, damage)
					if !running {
						c = start(t, folder, options{})
					}
					defer c.stop()

					c.play(10, testlogs.FaultOpen)
					sleep(time.Minute)
					assert.Equal(t, []string{"opened"}, testlogs.Life(testlogs.Events(c.out.AllLogs()...)))
					require.ErrorContains(t, c.status(), path+": the file is damaged")
					assert.Equal(t, damaged, content(t, path))

					require.NoError(t, os.Remove(path))
					sleep(time.Minute)
					require.NoError(t, c.status())
					assert.Contains(t, string(content(t, path)), "logtopics state")
				})
			})
		}
	}
}

func TestWithRecreateADamagedFileMakesWayForANewOne(t *testing.T) {
	for name, damage := range damages {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				folder := t.TempDir()
				run(t, folder, nil, 0, 10)
				path := onlyFile(t, folder)
				damaged := spoil(t, path, damage)

				c := start(t, folder, options{recreate: true})
				require.ErrorContains(t, c.status(), "a new one takes its place")
				c.play(0, testlogs.FaultStart)
				c.stop()
				backups, err := filepath.Glob(path + ".*.backup")
				require.NoError(t, err)
				require.Len(t, backups, 1)
				assert.Equal(t, damaged, content(t, backups[0]))

				events, _ := run(t, folder, nil, testlogs.FaultStart, testlogs.FaultOpen)
				assert.Equal(t, []string{"opened"}, testlogs.Life(events), "what it learned has been saved")
			})
		})
	}
}

func TestTheFileIsFoundUnderAnyProcessorName(t *testing.T) {
	for _, name := range []string{"eu/süd~1", strings.Repeat("long", 100)} {
		folder := t.TempDir()
		start(t, folder, options{name: name}).stop()
		spoil(t, onlyFile(t, folder), damages["all zeros"])
		c := start(t, folder, options{name: name})
		require.ErrorIs(t, c.status(), boltfile.ErrDamaged)
		c.stop()
	}
}

func TestAFileThatCannotBeOpenedStopsNothing(t *testing.T) {
	locked, blocked := t.TempDir(), t.TempDir()
	defer start(t, locked, options{}).stop()
	require.NoError(t, os.Mkdir(filepath.Join(blocked, "processor_log_topics_"), 0o700))
	for _, folder := range []string{locked, blocked} {
		synctest.Test(t, func(t *testing.T) {
			c := start(t, folder, options{recreate: true})
			c.play(0, 1)
			require.ErrorContains(t, c.status(), "cannot open it")
			c.stop()
			assert.Equal(t, "processor_log_topics_", filepath.Base(onlyFile(t, folder)))
		})
	}
}

// A file that wrongly passes the check ends the test's process.
func TestTheCheckPassesSoundFilesAndNoneThatCrashes(t *testing.T) {
	random, folder := rand.New(rand.NewPCG(1, 1)), t.TempDir()
	extension := newStorage(t, folder, false).(storage.Extension)
	use := func(writes int) {
		client, err := extension.GetClient(t.Context(), component.KindProcessor, storageID, "")
		require.NoError(t, err)
		for range writes {
			key := fmt.Sprint("state.", random.IntN(200))
			if random.IntN(4) == 0 {
				require.NoError(t, client.Delete(t.Context(), key))
			} else {
				require.NoError(t, client.Set(t.Context(), key, make([]byte, 1<<random.IntN(13))))
			}
		}
		require.NoError(t, client.Close(t.Context()))
	}
	for writes := range 30 {
		use(writes)
		require.NoError(t, boltfile.Check(onlyFile(t, folder)))
	}

	path := onlyFile(t, folder)
	sound, passed, refused := content(t, path), 0, 0
	for range 500 {
		b := slices.Clone(sound)
		page := func() []byte { return b[random.IntN(len(b)/pageSize)*pageSize:][:pageSize] }
		switch random.IntN(4) {
		case 0:
			b = b[:random.IntN(len(b))]
		case 1:
			clear(page())
		case 2:
			copy(page(), page())
		case 3:
			page()[random.IntN(80)] ^= 1 << random.IntN(8)
		}
		require.NoError(t, os.WriteFile(path, b, 0o600))
		if err := boltfile.Check(path); err != nil {
			require.ErrorIs(t, err, boltfile.ErrDamaged)
			refused++
		} else {
			use(5)
			passed++
		}
	}
	assert.Positive(t, passed)
	assert.Positive(t, refused)
}
