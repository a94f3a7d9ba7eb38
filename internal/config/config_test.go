package config

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"petrel/internal/document"
	"petrel/internal/testkit"
)

func documented(tb testing.TB) string {
	data, err := os.ReadFile(filepath.Join(testkit.Root(), "configs", "petrel.yaml"))
	testkit.OK(tb, err)
	return string(data)
}

func TestTheExampleNamesEveryFieldAndShowsTheRealDefaults(t *testing.T) {
	text := documented(t)
	var named func(reflect.Type)
	named = func(of reflect.Type) {
		for field := range of.Fields() {
			if field.Type.Kind() == reflect.Struct {
				named(field.Type)
			} else if name := field.Tag.Get("json"); !regexp.MustCompile(`(?m)^ *#?` + name + ":").MatchString(text) {
				t.Errorf("%s is not documented", name)
			}
		}
	}
	named(reflect.TypeFor[Config]())
	commented := regexp.MustCompile(`(?m)^( *)#(\w)`)
	_, err := Load(testkit.File(t, "all.yaml", commented.ReplaceAllString(text, "$1$2")), []string{"best", "online"})
	testkit.OK(t, err)
	text = regexp.MustCompile(`(?m)^.*# example.*$`).ReplaceAllString(text, "")
	got, err := Load(testkit.File(t, "defaults.yaml", commented.ReplaceAllString(text, "$1$2")), []string{"best", "online"})
	testkit.OK(t, err)
	if got.Link, got.StateDir, got.JobsDir = "", "", ""; !reflect.DeepEqual(got, Default()) {
		t.Errorf("%+v\n%+v", got, Default())
	}
}

func TestFaultsNameFileLineAndCause(t *testing.T) {
	for line, want := range map[string]string{
		"lnik: x":                      "link",
		"battery: {reserve_pct: 95}":   "battery.reserve_pct",
		"max_logs_mb: -1":              "max_logs_mb",
		"solver: fastest":              "no kind of job",
		"web: {listen: ':8420'}":       "token_file",
		"web: {listen: '10.0.0.1:80'}": "token_file",
		"web: {listen: everywhere}":    "HOST:PORT",
	} {
		_, err := Load(testkit.File(t, "c.yaml", "version: 1\n"+line+"\n"), []string{"best", "online"})
		testkit.Fails(t, err, "c.yaml:2", want)
	}
	_, err := Load(testkit.File(t, "c.yaml", ""), []string{"best", "online"})
	testkit.Fails(t, err, "c.yaml", "empty")
}

func TestPathsCountFromTheFile(t *testing.T) {
	path := testkit.File(t, "c.yaml", "version: 1\njob: a.yaml\nweb: {token_file: token}\n")
	c, err := Load(path, []string{"best", "online"})
	if dir := filepath.Dir(path); err != nil || filepath.Dir(c.Job) != dir || filepath.Dir(c.Web.TokenFile) != dir {
		t.Error(c, err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(documented(f))
	f.Fuzz(func(t *testing.T, text string) {
		doc, err := document.Parse("c.yaml", []byte(text))
		if err == nil {
			_, err = decode(doc, []string{"best", "online"})
		}
		if err != nil && !strings.Contains(err.Error(), "c.yaml") {
			t.Error(err)
		}
	})
}
