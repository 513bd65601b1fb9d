// Package deploy tests the image and the Kubernetes manifests, as far as that takes no cluster. Run it with `make test-deploy`.
package deploy
