package docs_test

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"petrel/internal/testkit"
)

var (
	codeBlock = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	codeSpan  = regexp.MustCompile("`[^`\n]*`")
	heading   = regexp.MustCompile(`(?m)^#+ +(.*)`)
	// link finds the targets of inline links and pictures, of references, and of HTML tags.
	link        = regexp.MustCompile(`(?m)(?:\]\(|^\[[^]]+\]: +|(?:src|href)=")([^\s)"]+)`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	testkit.OK(t, err)
	return string(data)
}

func pages(t *testing.T) []string {
	t.Helper()
	paths, err := filepath.Glob("*.md")
	testkit.OK(t, err)
	return paths
}

// links gives the targets of a page's links.
func links(page string) (targets []string) {
	prose := codeSpan.ReplaceAllString(codeBlock.ReplaceAllString(page, ""), "")
	for _, match := range link.FindAllStringSubmatch(prose, -1) {
		targets = append(targets, match[1])
	}
	return targets
}

// anchors names a page's headings as GitHub does.
func anchors(page string) (names []string) {
	for _, match := range heading.FindAllStringSubmatch(codeBlock.ReplaceAllString(page, ""), -1) {
		stem := strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
		name := stem
		for n := 1; slices.Contains(names, name); n++ {
			name = fmt.Sprintf("%s-%d", stem, n)
		}
		names = append(names, name)
	}
	return names
}

// follow says why a link on the page at from leads nowhere. It leaves other sites alone.
func follow(from, target string) error {
	address, err := url.Parse(target)
	if err != nil || address.IsAbs() {
		return err
	}
	path := from
	if address.Path != "" {
		path = filepath.Join(filepath.Dir(from), address.Path)
	}
	if address.Fragment == "" {
		_, err := os.Stat(path)
		return err
	}
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if !slices.Contains(anchors(string(page)), address.Fragment) {
		return fmt.Errorf("%s has no heading #%s", path, address.Fragment)
	}
	return nil
}

func TestEveryLinkResolves(t *testing.T) {
	for _, path := range append(pages(t), "../README.md") {
		for _, target := range links(read(t, path)) {
			if err := follow(path, target); err != nil {
				t.Errorf("%s: the link to %s is broken: %v", path, target, err)
			}
		}
	}
}

func TestBrokenLinksAreFound(t *testing.T) {
	const page = "# 1. The Pi's `agent`\n## Twice\n## Twice\n```sh\n# comment [a](code.md)\n```\n" +
		"[a](#1-the-pis-agent) [b](page.md#twice-1) `[c](span.md)` [d](https://example.org/x)\n" +
		"[e](#comment) [![f](lost.png)](lost.md) <img src=\"tag.png\">\n[g]: page.md#twice-2\n"
	path := testkit.File(t, "page.md", page)
	broken := slices.DeleteFunc(links(page), func(target string) bool { return follow(path, target) == nil })
	if want := []string{"#comment", "lost.png", "lost.md", "tag.png", "page.md#twice-2"}; !slices.Equal(broken, want) {
		t.Errorf("the broken links are %q, not %q", broken, want)
	}
}

func TestTheGoPageShowsTheExampleThatRuns(t *testing.T) {
	asProgram := strings.NewReplacer("package docs_test", "package main", "func Example()", "func main()")
	if !strings.Contains(read(t, "go.md"), asProgram.Replace(read(t, "example_test.go"))) {
		t.Error("the program in go.md differs from example_test.go")
	}
}
