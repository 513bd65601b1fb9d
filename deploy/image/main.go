// Command image packs a collector into a container image, as a file that docker, podman, ctr, kind and crane read.
// The image holds the binary and Mozilla's root certificates. Equal binaries give equal images.
package main

import (
	"archive/tar"
	"bytes"
	"debug/buildinfo"
	"encoding/pem"
	"flag"
	"fmt"
	"io"
	"os"

	"github.com/google/go-containerregistry/pkg/name"
	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/empty"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	"golang.org/x/crypto/x509roots/fallback/bundle"
)

const (
	program = "otelcol-logtopics"
	// user is a number, or Kubernetes could not tell that it is not root.
	user = "10001:10001"
)

func main() {
	flag.Usage = func() { fmt.Fprintln(os.Stderr, "usage: image BINARY NAME:TAG OUTPUT.tar") }
	if flag.Parse(); flag.NArg() != 3 {
		flag.Usage()
		os.Exit(2)
	}
	if err := write(flag.Arg(0), flag.Arg(1), flag.Arg(2)); err != nil {
		fmt.Fprintln(os.Stderr, "image:", err)
		os.Exit(1)
	}
}

func write(binaryPath, imageName, output string) error {
	tag, err := name.NewTag(imageName)
	if err != nil {
		return fmt.Errorf("%q is no image name such as registry.example/logtopics:1: %w", imageName, err)
	}
	binary, err := os.ReadFile(binaryPath)
	if err != nil {
		return err
	}
	architecture, err := architectureOf(binary)
	if err != nil {
		return fmt.Errorf("%s: %w", binaryPath, err)
	}
	layer, err := layerOf(binary)
	if err != nil {
		return err
	}
	image, err := mutate.ConfigFile(empty.Image, &v1.ConfigFile{
		OS: "linux", Architecture: architecture, RootFS: v1.RootFS{Type: "layers"},
		Config: v1.Config{Entrypoint: []string{"/" + program}, User: user},
	})
	if err != nil {
		return err
	}
	if image, err = mutate.AppendLayers(image, layer); err != nil {
		return err
	}
	return tarball.WriteToFile(output, tag, image)
}

// architectureOf refuses a binary that could not run in an image with no libraries.
func architectureOf(binary []byte) (string, error) {
	info, err := buildinfo.Read(bytes.NewReader(binary))
	if err != nil {
		return "", err
	}
	settings := map[string]string{}
	for _, setting := range info.Settings {
		settings[setting.Key] = setting.Value
	}
	if settings["GOOS"] != "linux" || settings["CGO_ENABLED"] != "0" {
		return "", fmt.Errorf("built with GOOS=%s CGO_ENABLED=%s; the image needs GOOS=linux CGO_ENABLED=0", settings["GOOS"], settings["CGO_ENABLED"])
	}
	return settings["GOARCH"], nil
}

func layerOf(binary []byte) (v1.Layer, error) {
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	for _, file := range []struct {
		name    string // tar takes one that ends in a slash for a directory
		mode    int64
		content []byte
	}{
		{"etc/", 0o755, nil},
		{"etc/ssl/", 0o755, nil},
		{"etc/ssl/certs/", 0o755, nil},
		{"etc/ssl/certs/ca-certificates.crt", 0o644, roots()},
		{program, 0o755, binary},
	} {
		if err := w.WriteHeader(&tar.Header{Name: file.name, Mode: file.mode, Size: int64(len(file.content))}); err != nil {
			return nil, err
		}
		if _, err := w.Write(file.content); err != nil {
			return nil, err
		}
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(archive.Bytes())), nil }
	return tarball.LayerFromOpener(open, tarball.WithCompressedCaching)
}

// roots leaves out the certificates that are trusted only on a condition, which PEM cannot state.
func roots() (file []byte) {
	for root := range bundle.Roots() {
		if root.Constraint == nil {
			file = append(file, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: root.Certificate})...)
		}
	}
	return file
}
