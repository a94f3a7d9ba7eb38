package settings

// The low and the critical battery failsafe can be wrong in the same ways, so their rules are made here.

// The thresholds to suggest, as shares of the way from an empty cell's voltage to a full one's.
const (
	lowShare      = 0.25
	criticalShare = 0.1
)

func thresholdUnset(voltParam, chargeParam, actionParam string) rule {
	return rule{
		param: voltParam, level: Warning,
		applies: func(volts float64, v vehicle) bool {
			return volts <= 0 && v.value(chargeParam) <= 0 && v.value(actionParam) > actionNone && v.monitored()
		},
		detail: "nothing sets off " + actionParam,
		cure:   "set it to suit the pack",
	}
}

func thresholdTooLow(voltParam, actionParam string, share float64) rule {
	r := thresholdTooLowAndIdle(voltParam, share)
	r.level = Warning
	r.applies = func(volts float64, v vehicle) bool { return v.neverReached(volts) && v.value(actionParam) > actionNone }
	return r
}

// thresholdTooLowAndIdle is only advice: a failsafe with no action has its own warning.
func thresholdTooLowAndIdle(voltParam string, share float64) rule {
	return rule{
		param: voltParam, level: Advice,
		applies: func(volts float64, v vehicle) bool { return v.neverReached(volts) },
		detail:  "this pack is flat before it falls so low",
		cure:    "set it to about %.1f",
		suggest: func(v vehicle) float64 { return v.packV(share) },
	}
}

func thresholdTooHigh(voltParam string, share float64) rule {
	return rule{
		param: voltParam, level: Warning,
		applies: func(volts float64, v vehicle) bool { return v.reachedEarly(volts) },
		detail:  "this pack sets off the failsafe with half of its charge or more",
		cure:    "set it to about %.1f",
		suggest: func(v vehicle) float64 { return v.packV(share) },
	}
}

func chargeThresholdTooHigh(chargeParam string) rule {
	return rule{
		param: chargeParam, level: Warning,
		applies: func(mAh float64, v vehicle) bool {
			return mAh > 0 && mAh >= v.value("BATT_CAPACITY")/2 && v.monitored()
		},
		detail: "the failsafe goes off with half of BATT_CAPACITY or more unused",
		cure:   "set it to a fifth of BATT_CAPACITY or less",
	}
}
