package visit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"petrel/planner/tour"
)

// Limits of the exact solver.
const (
	maxPointSites   = 14
	maxGriddedSites = 9
	maxPlaces       = 800
	maxLabels       = 4_000_000
)

// label is a partial tour: the sites done, the place before, which decides the next turn, and the present one.
type label struct {
	done       uint16
	before, at int16
}

type trail struct {
	cost float64
	from label
}

type exact struct {
	tour.Problem
	// places end with home.
	places []tour.Stop
	legs   [][]float64
	// rest bounds the cost of finishing from a set and place, by leaving out turns.
	rest [][]float64
}

// Exact is a true optimum, by dynamic programming over sets of sites. Every site must have points.
func Exact(ctx context.Context, p tour.Problem) ([]tour.Stop, error) {
	e := exact{Problem: p}
	for i, site := range p.Sites {
		for _, at := range site.Points {
			e.places = append(e.places, tour.Stop{Site: i, At: at})
		}
	}
	switch n := len(p.Sites); {
	case p.Vehicles > 1:
		return nil, errors.New("exact plans for one vehicle only; use --solver best")
	case n > maxPointSites || n > maxGriddedSites && len(e.places) > n || len(e.places) > maxPlaces:
		return nil, fmt.Errorf("exact takes up to %d point sites, or %d gridded ones with %d grid points in all, "+
			"and this job has %d sites with %d; use --solver best",
			maxPointSites, maxGriddedSites, maxPlaces, n, len(e.places))
	}
	e.places = append(e.places, tour.Stop{Site: len(p.Sites)})
	e.bound()
	return e.search(ctx, tour.Search(ctx, &p, tour.Effort{})[0])
}

func (e *exact) bound() {
	for _, a := range e.places {
		row := make([]float64, len(e.places))
		for j, b := range e.places {
			if row[j] = e.Leg(a.At, b.At); e.Detour != nil {
				row[j] += e.Detour(a.Site, b.Site)
			}
		}
		e.legs = append(e.legs, row)
	}
	home, all := len(e.places)-1, 1<<len(e.Sites)-1
	e.rest = make([][]float64, all+1)
	e.rest[all] = e.legs[home]
	for done := all - 1; done > 0; done-- {
		e.rest[done] = make([]float64, home)
		for i, a := range e.places[:home] {
			least := math.Inf(1)
			for j := 0; done>>a.Site&1 == 1 && j < home; j++ {
				if bit := 1 << e.places[j].Site; done&bit == 0 {
					least = min(least, e.legs[i][j]+e.rest[done|bit][j])
				}
			}
			e.rest[done][i] = least
		}
	}
}

// extend gives the label and added cost of going on to place j.
func (e *exact) extend(l label, j int) (label, float64) {
	at, to, home := e.places[l.at], e.places[j], len(e.places)-1
	next, cost := label{l.done | 1<<to.Site, l.at, int16(j)}, e.legs[l.at][j]
	switch {
	case int(l.at) == home:
	case at.At == to.At && j != home:
		next.before, cost = l.before, cost+e.Switch
	case !e.Sites[at.Site].Stop:
		cost += e.Corner(e.places[l.before].At, at.At, to.At)
	}
	if e.Turn == nil {
		next.before = int16(home)
	}
	return next, cost
}

// search keeps only the partial tours that could still beat a known one.
func (e *exact) search(ctx context.Context, known []tour.Stop) ([]tour.Stop, error) {
	home, limit := len(e.places)-1, e.Cost(known)-1e-7
	for _, site := range e.Sites {
		limit -= site.Service
	}
	start := label{before: int16(home), at: int16(home)}
	trails, layer := map[label]trail{start: {}}, []label{start}
	for range e.Sites {
		var grown []label
		for _, l := range layer {
			if ctx.Err() != nil {
				return nil, ctx.Err()
			} else if len(trails) > maxLabels {
				return nil, errors.New("this job is too large for exact: its grid offers too many near-equal tours; " +
					"use a coarser grid_m, or --solver best")
			}
			so := trails[l].cost
			for j, to := range e.places[:home] {
				if l.done>>to.Site&1 == 1 || so+e.legs[l.at][j]+e.rest[l.done|1<<to.Site][j] >= limit {
					continue
				}
				next, added := e.extend(l, j)
				if old, seen := trails[next]; so+added+e.rest[next.done][j] < limit && (!seen || so+added < old.cost) {
					if trails[next] = (trail{so + added, l}); !seen {
						grown = append(grown, next)
					}
				}
			}
		}
		layer = grown
	}
	for _, l := range layer {
		if _, added := e.extend(l, home); trails[l].cost+added < limit {
			limit, known = trails[l].cost+added, nil
			for ; l != start; l = trails[l].from {
				known = append(known, e.places[l.at])
			}
			slices.Reverse(known)
		}
	}
	return known, nil
}
