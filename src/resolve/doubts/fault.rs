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
