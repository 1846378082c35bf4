//! What Squirrel programs call.
