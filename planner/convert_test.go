package planner

import (
	"errors"
	"reflect"
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

// fill gives every exported field, at any depth, a value that is not zero.
func fill(v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				fill(value)
			}
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fill(v.Index(0))
	case reflect.String, reflect.Interface:
		v.Set(reflect.ValueOf("x").Convert(v.Type()))
	case reflect.Bool:
		v.SetBool(true)
	default:
		v.Set(reflect.ValueOf(7).Convert(v.Type()))
	}
}

func TestNoFieldIsLostBetweenATypeAndItsTwin(t *testing.T) {
	var inner core.Plan
	fill(reflect.ValueOf(&inner).Elem())
	plan, err := planOf(&inner, nil)
	testkit.OK(t, err)
	var want Plan
	fill(reflect.ValueOf(&want).Elem())
	if !reflect.DeepEqual(plan, &want) {
		t.Errorf("the plan comes out as %+v", plan)
	}
	if back := plan.inner(); !reflect.DeepEqual(back.Job, inner.Job) || !reflect.DeepEqual(back.Routes, inner.Routes) {
		t.Errorf("the plan goes in as %+v", back)
	}
}

func TestSolveGivesTheCallersOwnJobAndThePublicError(t *testing.T) {
	job := &Job{Kind: Visit, AltitudeM: 30, Objective: Energy, Vehicles: 1}
	for i := range 12 {
		job.Sites = append(job.Sites, Site{ID: string(rune('a' + i)), Zone: geom.Zone{Centre: geom.Polar(200, float64(i))}, DwellS: 2})
	}
	options := Options{Model: energy.Builtin(energy.DefaultModel), Solver: "nearest"}
	plan, err := Solve(t.Context(), job, options)
	testkit.OK(t, err)
	if plan.Job != job {
		t.Error("the plan holds a copy of its job")
	}
	job.Vehicle.MaxItems = 20
	_, err = Solve(t.Context(), job, options)
	if crowded, is := errors.AsType[*StorageError](err); !is || crowded.Limit != 20 {
		t.Errorf("the error is %v", err)
	}
}
