//! Makes a program's decisions and records its steps. The evaluator and the compiled programs both
//! use this file.

const MAX_STEPS: usize = 120;

#[derive(Debug)]
pub enum Ended {
    OutOfSteps,
    Thrown,
}

pub struct Trace {
    state: u64,
    steps: Vec<u64>,
}

impl Trace {
    pub fn new(run: u64) -> Trace {
        Trace { state: run, steps: Vec::new() }
    }

    /// Records a value, and gives one that depends on all so far.
    pub fn step(&mut self, value: u64) -> Result<u64, Ended> {
        self.steps.push(value);
        self.state = (self.state ^ value)
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        if self.steps.len() < MAX_STEPS { Ok(self.state >> 54) } else { Err(Ended::OutOfSteps) }
    }

    pub fn finish(self, outcome: Result<(), Ended>) -> String {
        format!("{:?} {outcome:?}", self.steps)
    }
}
