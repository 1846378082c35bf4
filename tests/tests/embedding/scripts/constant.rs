pub const LEVEL: f64 = 10.0;
