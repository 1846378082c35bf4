//! What HareScript programs call.
