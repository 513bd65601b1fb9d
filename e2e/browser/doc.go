// Package browser tests the command's report and the collector's live page in Chromium. Start it with `make test-browser`.
//
// With -screenshots=FOLDER, run.sh also keeps pictures of the demo. Those in docs/images are report.png and page.png after pngquant.
package browser
