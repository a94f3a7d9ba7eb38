// Package document reads the files that people write by hand: it decodes their text,
// parses YAML or JSON within limits, and reports each fault with its file, line and field.
package document

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	// MaxDepth limits the nesting of lists and mappings.
	MaxDepth = 32
	// maxNodes stops a small file from growing without bound through aliases.
	maxNodes = 2_000_000
)

type kind uint8

const (
	null kind = iota
	// plain is a scalar written without quotes, which may be a number, a boolean or text.
	plain
	quoted
	list
	mapping
)

type node struct {
	kind     kind
	line     int32
	key      string // in the parent mapping
	text     string
	children []*node
}

func (n *node) child(key string) *node {
	for _, c := range n.children {
		if c.key == key {
			return c
		}
	}
	return nil
}

// Document is a parsed file.
type Document struct {
	Name string
	root *node
}

// Load reads and parses a file.
func Load(path string) (*Document, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads YAML or JSON whose top level is a mapping.
func Parse(name string, data []byte) (*Document, error) {
	text := Text(data)
	var root *node
	var err error
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		root, err = parseJSON(text)
	}
	// YAML's flow style starts with a brace too, and takes the comments and trailing commas that people put in JSON.
	if root == nil && (err == nil || strings.HasSuffix(strings.ToLower(name), "ml")) {
		root, err = parseYAML(text)
	}
	if fault, ok := errors.AsType[*syntaxError](err); ok {
		return nil, fmt.Errorf("%s:%d: %s", name, fault.line, fault.cause)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case root == nil || root.kind == null:
		return nil, fmt.Errorf("%s: is empty", name)
	case root.kind != mapping:
		return nil, fmt.Errorf("%s:%d: must hold fields such as `version: 1`", name, root.line)
	}
	return &Document{name, root}, nil
}

type syntaxError struct {
	line  int
	cause string
}

func (e *syntaxError) Error() string { return e.cause }

func tooDeep(line int) error {
	return &syntaxError{line, fmt.Sprintf("is nested more than %d levels deep", MaxDepth)}
}

func tooMany(line int) error {
	return &syntaxError{line, fmt.Sprintf("holds more than %d values", maxNodes)}
}

// Has reports whether the top level has a field.
func (d *Document) Has(field string) bool { return d.root.child(field) != nil }

// CheckVersion refuses a missing or newer version before its unknown fields can confuse the message.
func (d *Document) CheckVersion(newest int) error {
	n := d.root.child("version")
	if n == nil {
		return d.Errorf("version", "is missing; add `version: %d`", newest)
	}
	if version, err := strconv.ParseFloat(n.text, 64); err != nil || version != float64(int(version)) ||
		version < 1 || version > float64(newest) {
		return d.Errorf("version", "is %s, but this Petrel reads up to version %d", Quote(n.text), newest)
	}
	return nil
}

// Errorf reports a fault in the field at a path such as sites[2].radius_m, with the nearest line.
func (d *Document) Errorf(path, format string, args ...any) error {
	at := d.root
	for step := range strings.FieldsFuncSeq(path, func(r rune) bool { return strings.ContainsRune(".[]", r) }) {
		next := at.child(step)
		if i, err := strconv.Atoi(step); err == nil && at.kind == list && i < len(at.children) {
			next = at.children[i]
		}
		if next == nil {
			break
		}
		at = next
	}
	return d.errorAt(at, path, format, args...)
}

func (d *Document) errorAt(n *node, path, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s: %w", d.Name, n.line, strings.TrimPrefix(path, "."), fmt.Errorf(format, args...))
}

// Quote shows a user's text in a message: on one line, and short.
func Quote(text string) string {
	const most = 40
	if runes := []rune(text); len(runes) > most {
		text = string(runes[:most]) + "…"
	}
	return strconv.Quote(text)
}
