//! This crate's own source, which the transpiler builds into its cache and copies into packages.

macro_rules! files {
    ($($path:literal,)*) => {
        &[
            ("Cargo.toml", include_str!("../standalone.toml")),
            $((concat!("src/", $path), include_str!($path)),)*
        ]
    };
}

/// The path and text of each file of a package that builds outside our workspace.
pub const FILES: &[(&str, &str)] = files![
    "hiko/errors.rs",
    "hiko/executor.rs",
    "hiko/generators.rs",
    "hiko/guards.rs",
    "hiko/mod.rs",
    "hiko/start.rs",
    "hiko/traps.rs",
    "hiko/truth.rs",
    "ldpl/edition4.rs",
    "ldpl/edition5.rs",
    "ldpl/ending.rs",
    "ldpl/halt.rs",
    "ldpl/host.rs",
    "ldpl/instance.rs",
    "ldpl/io.rs",
    "ldpl/letters.rs",
    "ldpl/list.rs",
    "ldpl/map.rs",
    "ldpl/map_order.rs",
    "ldpl/mod.rs",
    "ldpl/number.rs",
    "ldpl/numeral.rs",
    "ldpl/numeric.rs",
    "ldpl/piece.rs",
    "ldpl/start.rs",
    "ldpl/statements.rs",
    "ldpl/system.rs",
    "ldpl/text.rs",
    "ldpl/threads.rs",
    "lib.rs",
    "script_mod.rs",
    "source.rs",
];
