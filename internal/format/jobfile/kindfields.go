package jobfile

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"
	"strings"

	"petrel/internal/schema"
	"petrel/planner"
	"petrel/planner/geom"
)

type kindSchema = schema.Kind[planner.Job, planner.Site]

func newKindFields() map[planner.Kind]schema.Fields[planner.Job] {
	byKind := map[planner.Kind]schema.Fields[planner.Job]{}
	for _, kind := range planner.Kinds() {
		if newFields := kind.Schema().NewFields; newFields != nil {
			byKind[kind] = newFields()
		}
	}
	return byKind
}

// structOf is what holds a kind's own fields, or nil.
func structOf(own schema.Fields[planner.Job]) any {
	if wrapper, is := own.(schema.Wrapper); is {
		return wrapper.Unwrap()
	}
	return own
}

// Inline implements document.Inliner.
func (f *jobFields) Inline() (structs []any) {
	f.byKind = newKindFields()
	for _, kind := range planner.Kinds() {
		if own := f.byKind[kind]; own != nil {
			structs = append(structs, structOf(own))
		}
	}
	return structs
}

// MarshalJSON writes the common fields and those of the job's kind as one object.
func (f *jobFields) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, part := range []any{f.jobHead, structOf(f.byKind[f.Kind]), f.jobTail} {
		object, err := json.Marshal(part)
		if err != nil {
			return nil, err
		}
		if part != nil && len(object) > len("{}") {
			members = append(members, object[1:len(object)-1])
		}
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}

// kindField is one of a kind's own fields, by its name in the file.
type kindField struct {
	name  string
	value reflect.Value
}

func (f *jobFields) fieldsOfKind(kind planner.Kind) (fields []kindField) {
	own := f.byKind[kind]
	if own == nil {
		return nil
	}
	for field, value := range reflect.ValueOf(structOf(own)).Elem().Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		fields = append(fields, kindField{name, value})
	}
	return fields
}

// path is where a path_file's points go: to the job's own kind, or else to one whose name the fault will give.
func (f *jobFields) path() *[]schema.Position {
	for _, kind := range append([]planner.Kind{f.Kind}, planner.Kinds()...) {
		for _, field := range f.fieldsOfKind(kind) {
			if field.name == "path" {
				return field.value.Addr().Interface().(*[]schema.Position)
			}
		}
	}
	panic("no kind of job has a path")
}

// kindPositions gives the places in the fields of the job's kind.
func (f *jobFields) kindPositions() (all []schema.Position) {
	for _, field := range f.fieldsOfKind(f.Kind) {
		positions, _ := field.value.Interface().([]schema.Position)
		all = append(all, positions...)
	}
	return all
}

// kindFields refuses the fields of other kinds, and has the job's kind check its own.
func (c *checker) kindFields(job *planner.Job) {
	for _, kind := range planner.Kinds() {
		for _, field := range c.fields.fieldsOfKind(kind) {
			hasField := func(k planner.Kind) bool {
				return slices.ContainsFunc(c.fields.fieldsOfKind(k), func(f kindField) bool { return f.name == field.name })
			}
			if !field.value.IsZero() && !hasField(job.Kind) {
				c.fault(field.name, "belongs to a %s job, and this is a %s job", kindsWhere(hasField), job.Kind)
			}
		}
	}
	if own := c.fields.byKind[job.Kind]; own != nil {
		own.ToJob(kindChecker{c}, job)
	}
}

// kindsWhere names the kinds that pass a test, as in "gather or corridor".
func kindsWhere(test func(planner.Kind) bool) string {
	var names []string
	for _, kind := range planner.Kinds() {
		if test(kind) {
			names = append(names, string(kind))
		}
	}
	return strings.Join(names, " or ")
}

// kindChecker implements schema.Checker.
type kindChecker struct{ c *checker }

func (k kindChecker) Fault(path, format string, args ...any) { k.c.fault(path, format, args...) }

func (k kindChecker) Within(path string, value, low, high float64) float64 {
	return k.c.within(path, value, low, high)
}

func (k kindChecker) Points(path string, positions []schema.Position) []geom.Point {
	return k.c.points(path, positions)
}
