package deploy

import (
	"archive/tar"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"

	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	"github.com/google/go-containerregistry/pkg/v1/validate"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/logtopics/logtopicsprocessor/e2e/internal/rig"
)

// image is the result of `make image`, unpacked.
type image struct {
	v1.Image
	config *v1.ConfigFile
	root   string
}

func unpackImage(t *testing.T) image {
	t.Helper()
	packed, err := tarball.ImageFromPath(rig.Path("bin/logtopics-image.tar"), nil)
	require.NoError(t, err, "run the tests through make, which builds the image")
	config, err := packed.ConfigFile()
	require.NoError(t, err)
	root, files := t.TempDir(), mutate.Extract(packed)
	defer files.Close()
	for archive := tar.NewReader(files); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return image{packed, config, root}
		}
		require.NoError(t, err)
		path, info := filepath.Join(root, header.Name), header.FileInfo()
		if info.IsDir() {
			require.NoError(t, os.Mkdir(path, info.Mode()))
			continue
		}
		content, err := io.ReadAll(archive)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path, content, info.Mode()))
	}
}

func (i image) collector() rig.Build {
	return rig.Build(filepath.Join(i.root, i.config.Config.Entrypoint[0]))
}

func TestImage(t *testing.T) {
	image := unpackImage(t)
	require.NoError(t, validate.Image(image.Image))
	assert.Equal(t, "linux/"+runtime.GOARCH, image.config.Platform().String())
	assert.Equal(t, "10001:10001", image.config.Config.User)

	t.Run("has root certificates", func(t *testing.T) {
		file, err := os.ReadFile(filepath.Join(image.root, "etc/ssl/certs/ca-certificates.crt"))
		require.NoError(t, err)
		var names []string
		for block, rest := pem.Decode(file); block != nil; block, rest = pem.Decode(rest) {
			certificate, err := x509.ParseCertificate(block.Bytes)
			require.NoError(t, err)
			names = append(names, certificate.Subject.CommonName)
		}
		assert.Contains(t, names, "ISRG Root X1")
	})

	t.Run("runs as its user, with no files but its own", func(t *testing.T) {
		if os.Geteuid() != 0 {
			t.Skip("chroot needs root")
		}
		require.NoError(t, os.Chmod(image.root, 0o755))
		config := rig.Config{"service": map[string]any{"telemetry": map[string]any{"metrics": map[string]any{"level": "none"}}}}
		config.Section("processors").Section("log_topics")
		config.Complete(t)
		text, err := os.ReadFile(config.Write(t))
		require.NoError(t, err)
		cmd := exec.Command(image.config.Config.Entrypoint[0], "--config=env:CONFIG")
		cmd.Dir, cmd.Env = "/", []string{"CONFIG=" + string(text)}
		cmd.SysProcAttr = &syscall.SysProcAttr{Chroot: image.root, Credential: &syscall.Credential{Uid: 10001, Gid: 10001}}
		rig.Run(t, cmd).AwaitOutput("Everything is ready", 1)
	})
}
