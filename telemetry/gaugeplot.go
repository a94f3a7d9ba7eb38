package telemetry

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"petrel/internal/battery"
	"petrel/internal/units"
)

// PlotGauge draws what the battery gauge made of a log, over its voltage and power. It serves `agent gauge`.
func PlotGauge(path string, samples []battery.Sample) error {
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
	level.area("likely left, 9 times in 10", blue, append(inWh(func(s battery.Sample) float64 { return s.LowJ }), high...))
	level.line("left, as the guard counts it", blue, 1.6, inWh(func(s battery.Sample) float64 { return s.LeftJ }))
	level.line("capacity", green, 1.2, inWh(func(s battery.Sample) float64 { return s.CapacityJ }))
	level.line("reserve", red, 1.2, inWh(func(s battery.Sample) float64 { return s.ReserveJ }), 4, 2)
	level.fromZero()

	voltage, power := newPanel("", "", "voltage (V)", 1.8*vg.Inch), newStrip("", "power (W)")
	voltage.line("", blue, 1, series(func(s battery.Sample) float64 { return s.VoltageV }))
	power.line("", blue, 1, series(func(s battery.Sample) float64 { return s.PowerW }))
	power.fromZero()
	for _, p := range []*panel{level, voltage, power} {
		p.X.Min, p.X.Max = 0, max(1, samples[len(samples)-1].TimeS-samples[0].TimeS)
		p.X.Tick.Marker = plot.TickerFunc(timeTicks)
	}
	return save(path, level, voltage, power)
}
