// Package browser tests the command's HTML report in Chromium. Start it with run.sh.
//
// With -screenshots=FOLDER it also keeps pictures of the demo's report; docs/images/report.png is readme.png after pngquant.
package browser
