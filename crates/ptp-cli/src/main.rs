//! The `ptp` command.

fn main() {}
