#![cfg_attr(fuzzing, no_main)]

rustward_fuzz::target!("nut");
