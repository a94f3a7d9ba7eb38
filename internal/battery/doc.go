// Package battery estimates the energy left in a pack from its voltage and current, and learns packs from their
// flights. It has no socket, file or clock, so a flight and the replay of a log run the same code.
//
// # The model
//
// A cell is an equivalent circuit: an open-circuit voltage, a series resistance and three polarisations (Plett,
// Battery Management Systems, volume I). With the current i in C of the label and the time t in hours:
//
//	dz/dt  = −i·(1 + u) / q                        state of charge, by coulomb counting
//	dpₖ/dt = (i − pₖ) / τₖ                          the current through each polarisation
//	f      = 1 + w·exp(−(z₀ − z)/a) + e·exp(−z/b)   resistance fades as the pack warms, and rises near empty
//	v      = g·OCV(z) + d − f·(R₀·i + Σ Rₖ·pₖ)      the cell's voltage as the power module reads it
//
// q is the capacity as a share of the label, z₀ the charge at take-off, and w how cold the pack is then. g is the
// voltage sensor's gain. d is this pack's departure from the typical curve, and wanders as the charge is drawn.
// u is the error of the energy model's current where that stands in for the sensor, and otherwise 0.
//
// The current sensor's gain cannot be told from the capacity, so q holds both. That does no harm: the way home is
// priced in the joules of the same sensor.
//
// # The estimator
//
// The voltage is nearly linear in everything but q, z₀ and w. So a bank of Kalman filters runs side by side, one for
// each candidate of those three, and each is weighed by its prior and by how well it predicts the voltage. This is
// multiple-model adaptive estimation (Magill, Optimal Adaptive Estimation of Sampled Stochastic Processes, 1965).
// A single extended filter commits to one explanation of the early sag, and cannot leave it in the flat middle of a
// LiPo's curve.
//
// A missing voltage is a step without a measurement. A dead current sensor, a gap and a restart are steps with u.
// A smart pack's own count is a second measurement, of z.
//
// # The answer
//
// The energy left is what can be drawn at flight power before v falls to the cut-off. The bank gives its distribution,
// and the guard uses the quantile CautiousShare. A voltage that stays near the cut-off overrules the bank, since one
// weak cell can end a pack that looks half full.
package battery
