rustward_macros::include_script!("faulty.ldpl");
rustward_macros::include_script!("private_function.ldpl");
rustward_macros::include_script!("missing.ldpl");
rustward_macros::include_script!("notes.txt");
rustward_macros::include_script!(faulty);

rustward_macros::ldpl! {
    INCLUDE "faulty.ldpl"
    PROCEDURE:
}

fn main() {}
