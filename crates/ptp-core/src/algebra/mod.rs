//! The paper's algebra: power terms, their sums and products, and what can be decided about them.

mod expr;
mod minimise;
mod multiply;
mod ptp;
mod shorten;
mod substitute;
mod term;
mod vars;
mod zero;

pub use expr::{Expr, Step};
pub use ptp::{MaskPtp, Ptp};
pub use term::{Term, TermError};
pub(crate) use vars::Set;
pub use vars::{VarSet, Vars};
