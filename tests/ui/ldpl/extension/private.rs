pub fn shown() {}

fn hidden() {}

pub fn also_shown() {}
