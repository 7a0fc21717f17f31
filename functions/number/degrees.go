package number

import (
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/number/precise"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
)

// The functions of degrees are exact at 30°, 45°, 60° and 90°, because each is scaled by its own computed value
// at such an angle. The constants are those values.
const (
	sin30         = 0.49999999999999994
	oneMinusCos60 = 0.4999999999999999
	asinHalf      = 0.5235987755982989
	acosHalf      = 1.0471975511965979
)

func degreeFunctions() []*functions.Function {
	const f8 = types.Float8
	atan2 := scalar.Binary(func(y, x float64) (float64, error) { return eighthTurns(precise.Atan2(y, x)), nil })
	fns := []*functions.Function{scalar.Define("atan2d", atan2, f8, f8, f8)}
	for name, f := range map[string]func(float64) float64{
		"sind":  sinDegrees,
		"cosd":  cosDegrees,
		"tand":  func(x float64) float64 { return sinDegrees(x)/cosDegrees(x) + 0 }, // the sum turns -0 into 0
		"cotd":  func(x float64) float64 { return cosDegrees(x)/sinDegrees(x) + 0 },
		"atand": func(x float64) float64 { return eighthTurns(precise.Atan(x)) },
		"asind": asinDegrees,
		"acosd": acosDegrees,
	} {
		fns = append(fns, scalar.Define(name, scalar.Unary(partial(f)), f8, f8))
	}
	return fns
}

func eighthTurns(radians float64) float64 { return radians / (math.Pi / 4) * 45 }

// acute folds an angle into 0° to 90°, and returns the signs of its sine and cosine.
func acute(x float64) (angle, sinSign, cosSign float64) {
	angle, sinSign, cosSign = math.Mod(x, 360), 1, 1
	if angle < 0 {
		angle, sinSign = -angle, -sinSign
	}
	if angle > 180 {
		angle, sinSign = 360-angle, -sinSign
	}
	if angle > 90 {
		angle, cosSign = 180-angle, -cosSign
	}
	return angle, sinSign, cosSign
}

// sinOfEither returns the sine of an acute angle, given also its complement.
func sinOfEither(angle, complement float64) float64 {
	if angle <= 30 {
		return precise.Sin(angle*radiansPerDegree) / sin30 / 2
	}
	return 1 - (1-precise.Cos(complement*radiansPerDegree))/oneMinusCos60/2
}

func sinDegrees(x float64) float64 {
	angle, sign, _ := acute(x)
	return sign * sinOfEither(angle, 90-angle)
}

func cosDegrees(x float64) float64 {
	angle, _, sign := acute(x)
	return sign * sinOfEither(90-angle, angle)
}

func asinDegrees(x float64) float64 {
	if size := math.Abs(x); size > 0.5 {
		return math.Copysign(90-acosDegrees(size), x)
	}
	return float64(precise.Asin(x) / asinHalf * 30)
}

func acosDegrees(x float64) float64 {
	if x > 0.5 {
		return float64(precise.Acos(x) / acosHalf * 60)
	}
	return 90 - asinDegrees(x)
}
