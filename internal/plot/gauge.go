package plot

import (
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"petrel/internal/battery"
	"petrel/internal/units"
)

// Gauge draws what the battery gauge made of a log, over its voltage and power. It serves `agent gauge`.
func Gauge(path string, samples []battery.Sample) error {
	series := func(value func(battery.Sample) float64) (out plotter.XYs) {
		for _, s := range samples {
			out = append(out, plotter.XY{X: s.TimeS - samples[0].TimeS, Y: value(s)})
		}
		return out
	}
	inWh := func(joules func(battery.Sample) float64) plotter.XYs {
		return series(func(s battery.Sample) float64 { return joules(s) / units.JoulesPerWattHour })
	}
	high := inWh(func(s battery.Sample) float64 { return s.HighJ })
	slices.Reverse(high)

	level := newPanel("What the guard would have said", "", "energy (Wh)", 3*vg.Inch)
	level.Area("likely left, 9 times in 10", Blue, append(inWh(func(s battery.Sample) float64 { return s.LowJ }), high...))
	level.Line("left, as the guard counts it", Blue, 1.6, inWh(func(s battery.Sample) float64 { return s.LeftJ }))
	level.Line("capacity", Green, 1.2, inWh(func(s battery.Sample) float64 { return s.CapacityJ }))
	level.Line("reserve", Red, 1.2, inWh(func(s battery.Sample) float64 { return s.ReserveJ }), 4, 2)
	level.FromZero()

	voltage, power := newPanel("", "", "voltage (V)", 1.8*vg.Inch), NewStrip("", "power (W)")
	voltage.Line("", Blue, 1, series(func(s battery.Sample) float64 { return s.VoltageV }))
	power.Line("", Blue, 1, series(func(s battery.Sample) float64 { return s.PowerW }))
	power.FromZero()
	for _, p := range []*Panel{level, voltage, power} {
		p.OverTime(samples[len(samples)-1].TimeS - samples[0].TimeS)
	}
	return save(path, level, voltage, power)
}
