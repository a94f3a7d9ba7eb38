package tour

import (
	"math"
	"slices"
)

// mostChildren bounds the rings that one pair of parents tries.
const mostChildren = 30

// individual is one tour of a population.
type individual struct {
	links  links
	length float64
	// heir is the chosen child, which replaces it when the generation ends, and is gain shorter.
	heir []change
	gain float64
}

// population evolves tours by edge assembly. A child is chosen for the length that it gains against the variety
// that the population loses, measured as the entropy of its edges.
type population struct {
	tours []*individual
	// uses counts, for each point, the tours that join it to each other point.
	uses [][]edgeUse
	// entropy is the share of an edge that so many tours use.
	entropy []float64
}

type edgeUse struct{ to, tours int32 }

// individual is the cycle's present tour.
func (c *cycle) individual() *individual {
	t := &individual{links: make(links, len(c.order)), length: c.length}
	for _, v := range c.order {
		t.links[v] = [2]int32{c.step(v, false), c.step(v, true)}
	}
	return t
}

func newPopulation(tours []*individual) *population {
	p := &population{tours: tours, uses: make([][]edgeUse, len(tours[0].links)), entropy: make([]float64, len(tours)+2)}
	for count := 1; count < len(p.entropy); count++ {
		share := float64(count) / float64(len(tours))
		p.entropy[count] = -share * math.Log(share)
	}
	for _, t := range tours {
		for v, ends := range t.links {
			p.count(int32(v), ends, 1)
		}
	}
	return p
}

func (p *population) count(v int32, ends [2]int32, by int32) {
	for _, to := range ends {
		if i := slices.IndexFunc(p.uses[v], func(u edgeUse) bool { return u.to == to }); i >= 0 {
			p.uses[v][i].tours += by
		} else {
			p.uses[v] = append(p.uses[v], edgeUse{to, by})
		}
	}
}

// entropyGain is the effect of so many more tours joining v to each of the ends that is not none.
func (p *population) entropyGain(v int32, ends [2]int32, by int32) (gain float64) {
	for _, to := range ends {
		if to == none {
			continue
		}
		tours := int32(0)
		if i := slices.IndexFunc(p.uses[v], func(u edgeUse) bool { return u.to == to }); i >= 0 {
			tours = p.uses[v][i].tours
		}
		gain += p.entropy[tours+by] - p.entropy[tours]
	}
	return gain
}

// mate chooses the heir of tour i, with the next for its father. It changes nothing that another pair reads.
// Once greedy, it no longer cares for variety.
func (p *population) mate(x *crossover, i int, greedy bool) {
	mother := p.tours[i]
	x.pair(mother.links, p.tours[(i+1)%len(p.tours)].links)
	x.rng.Shuffle(len(x.rings), func(a, b int) { x.rings[a], x.rings[b] = x.rings[b], x.rings[a] })
	best := 0.0
	var child []change
	for _, ring := range x.rings[:min(len(x.rings), mostChildren)] {
		gain := x.breed(ring)
		if gain <= epsilon {
			continue
		}
		child = x.changes(child[:0])
		loss := 0.0
		for j := 0; j < len(child) && !greedy; j++ {
			v, ends := child[j].point, child[j].links
			loss -= p.entropyGain(v, except(ends, mother.links[v]), 1) + p.entropyGain(v, except(mother.links[v], ends), -1)
		}
		if score := gain / max(loss, epsilon); score > best {
			best = score
			mother.heir, mother.gain = append(mother.heir[:0], child...), gain
		}
	}
}

// succeed replaces each tour by its heir, and reports whether any had one.
func (p *population) succeed() (changed bool) {
	for _, t := range p.tours {
		for _, c := range t.heir {
			p.count(c.point, t.links[c.point], -1)
			p.count(c.point, c.links, 1)
			t.links[c.point] = c.links
			changed = true
		}
		t.length -= t.gain
		t.heir, t.gain = t.heir[:0], 0
	}
	return changed
}
