pub fn tick(vars: &mut super::Externals) {
    vars.ticks += 1.0;
}
