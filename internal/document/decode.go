package document

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Decode fills a struct by its json tags. A field that the struct lacks is an error that suggests the nearest one.
func (d *Document) Decode(into any) error {
	return decoder{d, true}.decode(d.root, "", reflect.ValueOf(into).Elem())
}

// DecodeKnown is Decode for another program's format, whose further fields are passed over.
func (d *Document) DecodeKnown(into any) error {
	return decoder{d, false}.decode(d.root, "", reflect.ValueOf(into).Elem())
}

// Inliner is a struct that has further fields, not known until it is decoded.
type Inliner interface {
	// Inline gives pointers to structs whose fields stand beside its own in the document.
	Inline() []any
}

type decoder struct {
	*Document
	strict bool
}

func (d decoder) decode(n *node, path string, v reflect.Value) error {
	if n.kind == null {
		return nil
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return d.decode(n, path, v.Elem())
	case reflect.Struct:
		return d.fields(n, path, v)
	case reflect.Slice, reflect.Array:
		return d.elements(n, path, v)
	}
	if n.kind == list || n.kind == mapping {
		return d.errorAt(n, path, "must be a single value")
	}
	if v.Kind() == reflect.String {
		v.SetString(n.text)
		return nil
	}
	text := strings.TrimSpace(n.text)
	if v.Kind() == reflect.Bool {
		value, known := map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}[strings.ToLower(text)]
		if !known {
			return d.errorAt(n, path, "is %s, but must be true or false", Quote(n.text))
		}
		v.SetBool(value)
		return nil
	}
	number, err := strconv.ParseFloat(strings.Replace(text, "−", "-", 1), 64)
	if whole, wholeErr := strconv.ParseUint(text, 0, 32); err != nil && wholeErr == nil {
		number, err = float64(whole), nil // An I²C address is written 0x48.
	}
	switch {
	case err != nil || math.IsNaN(number) || math.IsInf(number, 0):
		return d.errorAt(n, path, "is %s, but must be a number such as 12.5, without a unit", Quote(n.text))
	case v.CanFloat():
		v.SetFloat(number)
	case number != math.Trunc(number) || math.Abs(number) > 1<<53 || v.OverflowInt(int64(number)):
		return d.errorAt(n, path, "is %s, but must be a whole number in range", Quote(n.text))
	default:
		v.SetInt(int64(number))
	}
	return nil
}

func (d decoder) elements(n *node, path string, v reflect.Value) error {
	if n.kind != list {
		return d.errorAt(n, path, "must be a list")
	}
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(n.children), len(n.children)))
	} else if v.Len() != len(n.children) {
		return d.errorAt(n, path, "has %d values, but needs %d", len(n.children), v.Len())
	}
	for i, child := range n.children {
		if err := d.decode(child, fmt.Sprintf("%s[%d]", path, i), v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func (d decoder) fields(n *node, path string, v reflect.Value) error {
	if n.kind != mapping {
		return d.errorAt(n, path, "must hold named fields")
	}
	structs := []reflect.Value{v}
	if outer, is := v.Addr().Interface().(Inliner); is {
		for _, inner := range outer.Inline() {
			structs = append(structs, reflect.ValueOf(inner).Elem())
		}
	}
	var seen []string
	for _, child := range n.children {
		if slices.Contains(seen, child.key) {
			return d.errorAt(child, path+"."+child.key, "is given twice")
		}
		known, err := d.fill(child, path, structs)
		switch {
		case err != nil:
			return err
		case known:
			seen = append(seen, child.key)
		case d.strict:
			return d.unknown(child, path, structs)
		}
	}
	return nil
}

// fill decodes a node into the field of its name in each struct that has one.
func (d decoder) fill(n *node, path string, structs []reflect.Value) (known bool, err error) {
	for _, v := range structs {
		fields := fieldsOf(v.Type())
		i := slices.IndexFunc(fields, func(f field) bool { return f.name == n.key })
		if i < 0 {
			continue
		}
		known = true
		if err := d.decode(n, path+"."+n.key, v.FieldByIndex(fields[i].index)); err != nil {
			return known, err
		}
	}
	return known, nil
}

func (d decoder) unknown(n *node, path string, structs []reflect.Value) error {
	var names []string
	for _, v := range structs {
		for _, f := range fieldsOf(v.Type()) {
			names = append(names, f.name)
		}
	}
	where := path + "." + strings.Trim(Quote(n.key), `"`)
	if _, err := strconv.Atoi(n.key); err == nil {
		return d.errorAt(n, where, "unknown field; write decimals with a point, as a comma ends the value")
	}
	return d.errorAt(n, where, "unknown field; did you mean %s?", Nearest(n.key, names))
}

type field struct {
	name  string
	index []int
}

var fieldCache sync.Map

func fieldsOf(t reflect.Type) []field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]field)
	}
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(f.Tag.Get("json"), ","); name != "" && name != "-" {
			fields = append(fields, field{name, f.Index})
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

// Nearest is the name that a misspelt one most likely meant.
func Nearest(word string, names []string) string {
	word = strings.ToLower(word[:min(len(word), 64)])
	score := func(name string) int {
		// A name that lacks only its unit, or is spelt out, beats any typo.
		if len(word) > 2 && (strings.HasPrefix(name, word) || strings.HasPrefix(word, name)) {
			return editDistance(word, name) - 100
		}
		return editDistance(word, name)
	}
	return slices.MinFunc(names, func(a, b string) int { return score(a) - score(b) })
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
