package routing

var (
	AirLegs    = airLegs
	OverGround = (*Problem).overGround
	AltM       = AirLeg.altM
)
