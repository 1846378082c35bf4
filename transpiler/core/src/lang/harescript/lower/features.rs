//! The runtime's optional features, and the calls that need them.

use crate::lang::harescript::tree::*;

const ZONES: &str = "harescript-zones";

/// The feature that this call of one of the runtime's functions needs.
pub fn needed_by(name: &str, arguments: &[Expr]) -> Option<&'static str> {
    Some(match name.strip_prefix("wh::")? {
        "utc_to_local" | "local_to_utc" | "get_utc_offset" | "is_local_time_dst" => ZONES,
        "get_system_time_zone_id" => ZONES,
        "format_iso8601_date_time" if may_name_zone(arguments) => ZONES,
        "get_hash_for_string"
        | "create_hasher"
        | "finalize_hasher"
        | "generate_ufs128_bit_id"
        | "generate_uuid"
        | "generate_random_binary_value"
        | "generate_random_text" => "harescript-crypto",
        "create_zlib_compressor" | "close_zlib_compressor" | "make_zlib_decompressed_file" => {
            "harescript-deflate"
        }
        _ => return None,
    })
}

/// FormatISO8601DateTime takes a zone in its options, or as its fourth argument.
fn may_name_zone(arguments: &[Expr]) -> bool {
    let [_, options, _, zone, _] = arguments else { return true };
    let options = if let Kind::Wrap = options.kind { &options.operands[0] } else { options };
    let is_in_options = match &options.kind {
        Kind::Default | Kind::Literal(_) => false,
        Kind::Record(names) => names.iter().any(|name| name == "TIMEZONE"),
        _ => true,
    };
    is_in_options || !matches!(zone.plain_text(), Some("" | "UTC"))
}
