package sim

import (
	"math"
	"testing"

	"petrel/internal/testkit"
)

func TestAPayloadRaisesTheRotorsPowerByMomentumTheory(t *testing.T) {
	rotorsW := func(payloadKg float64) float64 {
		hover := motion{pos: vec{z: 10}}
		body := airframe{motion: hover, maxLeanTan: 1, groundM: Config{}.withDefaults().GroundM}
		return body.step(hover, vec{}, payloadKg, true) - avionicsW - bladeDragW
	}
	testkit.Near(t, "ratio", rotorsW(0.5)/rotorsW(0), math.Pow(1.2, 1.5), 0.01)
}
