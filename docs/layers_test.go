package docs_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"petrel/internal/testkit"
)

// listed gives the words that `go list` prints for each package, by its path.
func listed(t *testing.T, format string) map[string][]string {
	command := exec.Command("go", "list", "-f", "{{.ImportPath}} "+format, "./...")
	command.Dir = testkit.Root()
	out, err := command.Output()
	testkit.OK(t, err)
	packages := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		words := strings.Fields(line)
		packages[strings.TrimPrefix(words[0], "petrel/")] = words[1:]
	}
	return packages
}

func TestEachLayerLinksOnlyWhatIsBelowIt(t *testing.T) {
	const (
		excel   = "github.com/xuri/excelize/v2"
		fonts   = "gonum.org/v1/plot/font"
		sqlite  = "modernc.org/sqlite"
		planner = "petrel/planner/tour"
		link    = "petrel/mavlink"
		files   = "petrel/internal/document"
		daemon  = "petrel/internal/daemon"
	)
	packages := listed(t, `{{join .Deps " "}}`)
	for name, forbidden := range map[string][]string{
		"energy":                   {excel, fonts, sqlite, planner, link, files},
		"mavlink":                  {excel, fonts, sqlite, planner, files},
		"planner":                  {excel, fonts, sqlite, link, files},
		"mission":                  {fonts, sqlite},
		"internal/config":          {excel, fonts, sqlite, planner},
		"internal/battery":         {excel, fonts, sqlite, planner, link},
		"internal/format/logs":     {excel, fonts, sqlite, planner},
		"internal/format/station":  {excel, fonts, sqlite, planner},
		"internal/format/places":   {fonts, sqlite, planner, link},
		"internal/trace":           {excel, fonts, sqlite},
		"internal/plot":            {excel, sqlite},
		"internal/sim":             {excel, fonts, sqlite, planner, "petrel/energy", "petrel/internal/battery"},
		"internal/flight/guard":    {excel, fonts, sqlite, link},
		"internal/flight/control":  {sqlite, daemon, "petrel/internal/flight"},
		"internal/flight/estimate": {sqlite, daemon, "petrel/internal/flight/control"},
		"internal/queue":           {fonts, sqlite, daemon},
	} {
		if len(packages[name]) == 0 {
			t.Errorf("there is no package %s", name)
		}
		for _, path := range forbidden {
			if slices.Contains(packages[name], path) {
				t.Errorf("%s links %s", name, path)
			}
		}
	}
}

func TestEveryPackageIsSmallAndOnTheArchitecturePage(t *testing.T) {
	const mostFiles = 24
	page := read(t, "architecture.md")
	for name, files := range listed(t, `{{join .GoFiles " "}}`) {
		if len(files) > mostFiles && !strings.HasPrefix(name, "cmd/") {
			t.Errorf("%s has %d source files", name, len(files))
		}
		if folder := name[strings.LastIndex(name, "/")+1:]; len(files) > 0 && !strings.Contains(page, folder+"/") {
			t.Errorf("architecture.md does not show %s", name)
		}
	}
}
