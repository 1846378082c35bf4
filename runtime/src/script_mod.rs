/// Declares a module from a script that `rustward::Build` has transpiled in `build.rs`.
///
/// `script_mod!(primes);` declares `mod primes` from the script `primes.*`. Attributes and a
/// visibility may come before the name.
///
/// ```ignore
/// rustward_runtime::script_mod!(#[cfg(unix)] pub primes);
/// ```
#[macro_export]
macro_rules! script_mod {
    ($(#[$attribute:meta])* $visibility:vis $name:ident) => {
        $(#[$attribute])*
        $visibility mod $name {
            ::core::include!(::core::concat!(
                ::core::env!("OUT_DIR", "script_mod! needs a build.rs that runs rustward::Build"),
                "/rustward/",
                ::core::stringify!($name),
                ".rs"
            ));
        }
    };
}
