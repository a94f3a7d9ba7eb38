package report

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	beforePath = `(^|[\s"'(\[=:\x60])`
	pathPart   = `[^\s/"'<>]+`
	// spacedPart is a folder's name of a few words. It holds no punctuation that ends a clause, and does not end in the "m" of "m/s".
	spacedPart = `(?:[^\s/"'<>:;,]+ ){1,2}[^\s/"'<>:;,]{2,}`
)

// Each pattern captures what stands before a path, and the file's name. A relative path is told from "3/5" by its extension.
var (
	absolutePath = regexp.MustCompile(beforePath + `(?:~|\.{1,2})?/+(?:(?:` + pathPart + `|` + spacedPart + `)/+)*(` + pathPart + `)`)
	relativePath = regexp.MustCompile(beforePath + `(?:[^\s/"'<>(\[=:]+/)+(` + pathPart + `\.[A-Za-z]\w*)`)
)

// withoutPaths cuts each path in a text to its file's name.
// Folders that are known are cut whatever their names hold; others are told by their shape.
func withoutPaths(text string, folders []string) string {
	for _, folder := range folders {
		text = strings.ReplaceAll(text, folder+"/", "/")
	}
	return relativePath.ReplaceAllString(absolutePath.ReplaceAllString(text, "$1$2"), "$1$2")
}

// foldersOf lists the folders above some files, longest first.
// One of a single word is left to its shape, as the word may mean something else.
func foldersOf(paths ...string) (folders []string) {
	for _, path := range paths {
		for dir := filepath.Dir(path); strings.ContainsAny(strings.TrimLeft(dir, "/"), "/ "); dir = filepath.Dir(dir) {
			folders = append(folders, dir)
		}
	}
	slices.SortFunc(folders, func(a, b string) int { return cmp.Or(len(b)-len(a), cmp.Compare(a, b)) })
	return slices.Compact(folders)
}
