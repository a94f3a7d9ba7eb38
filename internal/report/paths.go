package report

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// withoutPaths cuts each path in a text to its file's name. Folders that are known are cut whatever their names hold; others are told by their shape.
func withoutPaths(text string, folders []string) string {
	for _, folder := range folders {
		text = strings.ReplaceAll(text, folder+"/", "/")
	}
	const (
		before = `(^|[\s"'(\[=:` + "`" + `])`
		part   = `[^\s/"'<>]+`
		// A folder's name may have a few spaces, but no punctuation that ends a clause, and is not the "m" of "m/s".
		spaced = `(?:[^\s/"'<>:;,]+ ){1,2}[^\s/"'<>:;,]{2,}`
	)
	absolute := regexp.MustCompile(before + `(?:~|\.{1,2})?/+(?:(?:` + part + `|` + spaced + `)/+)*(` + part + `)`)
	relative := regexp.MustCompile(before + `(?:[^\s/"'<>(\[=:]+/)+(` + part + `\.[A-Za-z]\w*)`)
	return relative.ReplaceAllString(absolute.ReplaceAllString(text, "$1$2"), "$1$2")
}

// foldersOf lists the folders above some files, longest first. One of a single word is left to its shape, as the word may mean something else.
func foldersOf(paths ...string) (folders []string) {
	for _, path := range paths {
		for dir := filepath.Dir(path); strings.ContainsAny(strings.TrimLeft(dir, "/"), "/ "); dir = filepath.Dir(dir) {
			folders = append(folders, dir)
		}
	}
	slices.SortFunc(folders, func(a, b string) int { return cmp.Or(len(b)-len(a), cmp.Compare(a, b)) })
	return slices.Compact(folders)
}
