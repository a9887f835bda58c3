//! What is legal, but almost surely not meant. Each says how it is read, and how to write the other meaning.

use crate::base::{Unit, faults};
use crate::expr::Symbol;

faults! {
    pub enum Doubt {
        Unit { read: String, meant: String } = "unit-doubtful": "{read}" => "you may mean {meant}";
        TurnsAsHertz { angular: Unit, cyclic: Unit } = "angular-speed-as-frequency":
            "`[{angular}]` meets `[{cyclic}]` here, so each cycle counts as one radian, not as one turn"
            => "for turns, divide the angular speed by `2*pi`, or write the frequency with `rev`, as in `[rev/s]`";
        ConvertedTwice { value: String, unit: Unit } = "angle-converted-twice":
            "`{value}` is in `[{unit}]`, which counts in radians already, so this factor converts it a second time"
            => "leave the factor out, or take the pure number with `magnitude({value}, [{unit}])`";
        ShareTwice { value: String } = "share-converted-twice":
            "a share of 1 is 100% already, so the factor 100 converts `{value}` a second time"
            => "leave the 100 out";
        KelvinTwice { value: String, unit: Unit } = "temperature-converted-twice":
            "`{value}` is in `[{unit}]`, which counts from absolute zero already, so this converts it a second time"
            => "leave this term out";
        RiseAsPoint { value: String, unit: Unit } = "rise-as-temperature":
            "`{value}` looks like a difference of temperatures, but on the `[{unit}]` scale it counts from absolute zero"
            => "write `[delta_{unit}]` for a difference";
        RoundedToZero { unit: Unit } = "approximately-bare-zero":
            "a bare zero has no unit, so `≈` rounds the left side in `[{unit}]`"
            => "write the unit that you mean after the zero, or give a bound with `<`";
        ShareOfPoint { unit: Unit } = "tolerance-in-kelvin":
            "`within` takes its share of this temperature in kelvin, not of its reading in `[{unit}]`"
            => "bound the difference, as in `abs(a - b) < 1 [K]`, or write the right side as one number";
        BareNumber { number: String, read: String, unit: Unit } = "bare-number-for-unit":
            "a bare `{number}` is {read}, not `{number} [{unit}]`" => "write the unit that you mean after the number";
        BareAngle { number: String } = "bare-angle": "this angle is {number} radians, not {number} degrees"
            => "write `{number} [deg]` for degrees, or `{number} [rad]`";
        BareZero { unit: Unit } = "bare-zero-temperature": "a bare `0` is absolute zero, not `0 [{unit}]`"
            => "write `0 [{unit}]`, or `0 [K]` for absolute zero";
        PointAsRise { name: Symbol, unit: Unit } = "temperature-as-rise":
            "`{name}` counts as a temperature on the `[{unit}]` scale, from absolute zero, and not as a rise"
            => "write `[delta_{unit}]` for a rise, or `[K]` for an absolute temperature";
        DefinedVariable { variable: Symbol, operand: String, shared: Symbol } = "defined-name-as-variable":
            "`{operand}` is not written in `{variable}`, so it stays constant here, though both depend on `{shared}`"
            => "to vary them together, use `{shared}` as the variable, or define `{shared}` from `{variable}`";
    }
}
