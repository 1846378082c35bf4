//! The home of rustward's inline macros. This release exports none: use the command line.
