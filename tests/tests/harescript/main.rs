//! HareScript: what its cases cannot show.

mod host;
mod libraries;
mod lines;
mod package;
