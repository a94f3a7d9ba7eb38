// Package report writes a flight's folder as one HTML file, for a pilot to read, print and send on.
// The file has no script, refers to nothing outside itself, and names no path of the computer that wrote it.
package report

import (
	"context"
	_ "embed"
	"path/filepath"

	"petrel/internal/atomicfile"
)

// FileName is the report's name in a flight's folder.
const FileName = "report.html"

// Policy is the Content-Security-Policy that the report states. A server that sends one of its own must allow as much.
const Policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"

//go:embed report.css
var style markup

// Render makes the report from whichever of result.json, assignment.json and the logs a flight's folder holds.
// The report says what is missing or damaged. A folder with neither a result nor a log is an error.
func Render(ctx context.Context, flightDir string) ([]byte, error) {
	f, err := readFolder(ctx, flightDir)
	if err != nil {
		return nil, err
	}
	var p page
	p.write(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="%s">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Flight report: %s</title>
<style>
%s</style>
</head>
<body>`, markup(Policy), f.title(), style)
	p.heading(f)
	p.write(`<main>`)
	p.flightMap(f)
	p.comparison(f)
	p.warnings(f)
	p.survey(f)
	p.calibration(f)
	p.charts(f)
	// A long table goes last, where it buries nothing.
	const longTable = 20
	if len(f.sites) <= longTable {
		p.sites(f)
	}
	p.conditions(f)
	p.pack(f)
	p.write(`</main>`)
	if len(f.sites) > longTable {
		p.sites(f)
	}
	p.write("<footer>Written by Petrel from the flight's own records.</footer>\n</body>\n</html>")
	return p.Bytes(), nil
}

// Save writes the report into the flight's folder, whole or not at all.
func Save(ctx context.Context, flightDir string) (path string, err error) {
	data, err := Render(ctx, flightDir)
	if err != nil {
		return "", err
	}
	path = filepath.Join(flightDir, FileName)
	if err := atomicfile.Write(path, data); err != nil {
		return "", err
	}
	return path, nil
}
