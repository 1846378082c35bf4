//! What Cleet programs call.
