pub const LEVEL: f64 = 10.0;

pub fn raise(program: &mut super::Program) {
    program.externals.level += 1.0;
}
