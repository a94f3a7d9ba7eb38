package sim

import "math"

// A 2.5 kg hexacopter with 24 cm rotors.
const (
	emptyKg     = 2.5
	discAreaM2  = 6 * math.Pi * 0.12 * 0.12
	dragAreaM2  = 0.06
	efficiency  = 0.5 // battery to air
	bladeDragW  = 75
	avionicsW   = 5
	gravityMps2 = 9.81
	airKgPerM3  = 1.225
	crashMps    = 4
)

// motion is a point of a trajectory.
type motion struct{ pos, vel, accel vec }

type airframe struct {
	motion
	thrust          vec
	maxLeanTan      float64
	groundM         func(eastM, northM float64) float64
	landed, crashed bool
}

// step follows the target as far as the lean limit allows, and returns the power drawn in watts.
func (b *airframe) step(target motion, wind vec, payloadKg float64, powered bool) float64 {
	massKg := emptyKg + payloadKg
	air := b.vel.sub(wind)
	drag := air.scale(0.5 * airKgPerM3 * dragAreaM2 * air.len())
	var thrust vec
	if powered {
		const positionGain, velocityGain = 1.5, 2.5
		want := target.accel.add(target.vel.sub(b.vel).scale(velocityGain)).add(target.pos.sub(b.pos).scale(positionGain))
		thrust = want.add(vec{z: gravityMps2}).scale(massKg).add(drag)
		thrust.z = min(max(thrust.z, 0.3*massKg*gravityMps2), 2*massKg*gravityMps2)
		if sideways := thrust.flat().len(); sideways > b.maxLeanTan*thrust.z {
			thrust = thrust.flat().scale(b.maxLeanTan * thrust.z / sideways).add(vec{z: thrust.z})
		}
	}
	b.thrust, b.accel = thrust, thrust.sub(drag).scale(1/massKg).sub(vec{z: gravityMps2})
	vel := b.vel.add(b.accel.scale(stepS))
	pos := b.pos.add(vel.scale(stepS))
	b.landed = pos.z <= b.groundM(pos.x, pos.y)
	if b.landed {
		intoSlope := b.groundM(pos.x, pos.y) > b.pos.z && vel.len() > crashMps
		b.crashed = b.crashed || intoSlope || vel.z < -crashMps
		b.pos.z = b.groundM(b.pos.x, b.pos.y)
		b.vel = vec{}
	} else {
		b.pos, b.vel = pos, vel
	}
	if !powered {
		return avionicsW
	}
	return avionicsW + bladeDragW + max(0, thrust.len()*inflowMps(thrust.len(), air)+thrust.dot(air))/efficiency
}

// inflowMps solves Glauert's momentum equation for the induced velocity.
func inflowMps(thrustN float64, air vec) float64 {
	hoverSquared := thrustN / (2 * airKgPerM3 * discAreaM2)
	induced := math.Sqrt(hoverSquared)
	for range 6 {
		induced = (induced + hoverSquared/math.Hypot(air.flat().len(), max(1, induced+air.z))) / 2
	}
	return induced
}
