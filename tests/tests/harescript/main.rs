//! HareScript: what its cases cannot show.

mod host;
mod libraries;
mod limits;
mod manual;
mod package;
