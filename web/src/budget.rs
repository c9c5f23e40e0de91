use starling_core::analysis::Budget;

/// What a phone survives.
pub const PHONE_BUDGET: Budget = Budget::new(400_000, 192);
