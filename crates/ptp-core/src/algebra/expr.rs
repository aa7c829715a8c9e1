//! Expressions whose products are not multiplied out yet.
//!
//! An expression is stored in postfix order, so that no operation on it recurses, however deep it is.

use std::convert::Infallible;
use std::fmt;
use std::ops::{Add, Mul, Not};

use super::multiply::multiply;
use super::{Ptp, Term, Vars};
use crate::{Cnf, TooLarge};

/// Sums and unexpanded products of polynomials: the paper's `expr`.
///
/// ```
/// use ptp_core::{Cnf, Expr};
///
/// let expr = Expr::from_cnf(&Cnf::from_dimacs(&[&[1, 2], &[-1]]));
/// assert_eq!(expr.to_string(), "S{}.P{1,2} * (1 + S{1}.P{})");
/// assert_eq!(expr.expand(Expr::DEFAULT_LIMIT)?.to_anf(10)?.to_string(), "x2 + x1*x2");
/// # Ok::<(), ptp_core::TooLarge>(())
/// ```
#[derive(Clone)]
pub struct Expr {
    /// Leaves exactly one value on the stack.
    program: Vec<Op>,
}

#[derive(Clone)]
enum Op {
    Push(Ptp),
    /// The sum of this many values, at least two.
    Sum(usize),
    /// The product of this many values, at least two.
    Product(usize),
}

/// One step of [`Expr::expand_with`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Step<'a> {
    /// Two polynomials are about to be multiplied, term by term.
    #[non_exhaustive]
    Multiply {
        /// The product so far.
        left: &'a Ptp,
        /// The next factor.
        right: &'a Ptp,
    },
    /// Two terms or constants were multiplied by the paper's table.
    #[non_exhaustive]
    Rule {
        /// The row of the table, from 1 to 24.
        number: u8,
        /// The paper's `S.P_U`.
        left: &'a Ptp,
        /// The paper's `T.P_V`.
        right: &'a Ptp,
        /// At most three terms.
        product: &'a Ptp,
    },
    /// The products of the terms add up to this.
    Sum(&'a Ptp),
    /// That sum has this shorter spelling.
    Shorten(&'a Ptp),
}

impl Expr {
    /// The limit under which [`Ptp`]'s `FromStr` expands products.
    pub const DEFAULT_LIMIT: usize = 1_000_000;

    /// The deepest nesting of parentheses that `FromStr` reads.
    pub const MAX_NESTING: usize = 100;

    /// The product of the clauses' polynomials, which is 1 exactly on the models.
    pub fn from_cnf(cnf: &Cnf) -> Expr {
        cnf.iter().map(|clause| Expr::from(Ptp::from_clause(clause.iter().copied()))).product()
    }

    /// The variables that occur in the terms.
    pub fn vars(&self) -> Vars {
        self.leaves().flat_map(|ptp| ptp.vars().to_vec()).collect()
    }

    /// The value under `model`, with nothing expanded. Variables past its end are false.
    pub fn evaluate(&self, model: &[bool]) -> bool {
        let sum = |values: Vec<bool>| values.into_iter().fold(false, |sum, value| sum ^ value);
        let product = |values: Vec<bool>| Ok::<_, Infallible>(values.into_iter().all(|value| value));
        let Ok(value) = self.fold(|ptp| ptp.evaluate(model), sum, product);
        value
    }

    /// Multiplies every product out, from left to right, and shortens after each factor.
    ///
    /// # Errors
    /// Before any multiplication of more than `limit` pairs of terms, or once the products together have grown by
    /// more than one such multiplication could.
    pub fn expand(&self, limit: usize) -> Result<Ptp, TooLarge> {
        self.expand_by(limit, |left, right| {
            let mut product = left * right;
            product.shorten();
            product
        })
    }

    /// [`Expr::expand`], telling `report` of every step.
    ///
    /// ```
    /// use ptp_core::{Expr, Step};
    ///
    /// let mut rules = Vec::new();
    /// "S{1}.P{2,3} * (1 + S{2}.P{})".parse::<Expr>()?.expand_with(100, |step| {
    ///     if let Step::Rule { number, .. } = step {
    ///         rules.push(number);
    ///     }
    /// })?;
    /// assert_eq!(rules, [3, 8]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expand_with(&self, limit: usize, mut report: impl FnMut(Step<'_>)) -> Result<Ptp, TooLarge> {
        self.expand_by(limit, |left, right| multiply_aloud(left, right, &mut report))
    }

    fn expand_by(&self, limit: usize, mut times: impl FnMut(&Ptp, &Ptp) -> Ptp) -> Result<Ptp, TooLarge> {
        // What products have gained over their factors so far. Many that pass singly could fill the memory together.
        let (mut terms, mut vars) = (0usize, 0usize);
        let sum = |summands: Vec<Ptp>| summands.into_iter().flat_map(|ptp| ptp.terms).collect();
        self.fold(Ptp::clone, sum, |factors| {
            let mut factors = factors.into_iter();
            let first = factors.next().unwrap_or_else(Ptp::one);
            factors.try_fold(first, |left, right| {
                let (left_vars, right_vars) = (occurrences(&left), occurrences(&right));
                let pairs = left.size().saturating_mul(right.size());
                let in_pairs =
                    left_vars.saturating_mul(right.size()).saturating_add(right_vars.saturating_mul(left.size()));
                TooLarge::check_sizes("a product", pairs, in_pairs, "multiplications of terms", limit)?;
                TooLarge::check_sizes("the products", terms, vars, "terms", limit.saturating_mul(3))?;
                let product = times(&left, &right);
                terms = (terms + product.size()).saturating_sub(left.size() + right.size());
                vars = (vars + occurrences(&product)).saturating_sub(left_vars + right_vars);
                Ok(product)
            })
        })
    }

    fn leaves(&self) -> impl Iterator<Item = &Ptp> {
        self.program.iter().filter_map(|op| if let Op::Push(ptp) = op { Some(ptp) } else { None })
    }

    /// Runs the program on values of any kind, up to the first product that fails.
    fn fold<T, E>(
        &self,
        leaf: impl Fn(&Ptp) -> T,
        sum: impl Fn(Vec<T>) -> T,
        mut product: impl FnMut(Vec<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut stack = Vec::new();
        for op in &self.program {
            let value = match *op {
                Op::Push(ref ptp) => leaf(ptp),
                Op::Sum(count) => sum(stack.split_off(stack.len() - count)),
                Op::Product(count) => product(stack.split_off(stack.len() - count))?,
            };
            stack.push(value);
        }
        Ok(stack.pop().expect("a program leaves one value"))
    }

    /// The polynomial, if there is no product to expand.
    pub(crate) fn as_ptp(&self) -> Option<&Ptp> {
        match &self.program[..] {
            [Op::Push(ptp)] => Some(ptp),
            _ => None,
        }
    }

    fn join(operands: impl IntoIterator<Item = Expr>, op: fn(usize) -> Op) -> Option<Expr> {
        let mut operands = operands.into_iter();
        let mut joined = operands.next()?;
        let count = 1 + operands.map(|operand| joined.program.extend(operand.program)).count();
        joined.program.extend((count > 1).then(|| op(count)));
        Some(joined)
    }
}

fn occurrences(ptp: &Ptp) -> usize {
    ptp.terms.iter().map(Term::width).sum()
}

fn multiply_aloud(left: &Ptp, right: &Ptp, report: &mut impl FnMut(Step<'_>)) -> Ptp {
    report(Step::Multiply { left, right });
    if left.size() == 0 || right.size() == 0 {
        report(Step::Rule { number: 1, left, right, product: &Ptp::zero() });
    }
    for left in &left.terms {
        for right in &right.terms {
            let mut terms = Vec::new();
            let number = multiply(left, right, |term| terms.push(term));
            let (left, right) = (&left.clone().into(), &right.clone().into());
            report(Step::Rule { number, left, right, product: &terms.into_iter().collect() });
        }
    }
    let mut sum = left * right;
    report(Step::Sum(&sum));
    let size = sum.size();
    sum.shorten();
    if sum.size() < size {
        report(Step::Shorten(&sum));
    }
    sum
}

impl From<Ptp> for Expr {
    fn from(ptp: Ptp) -> Expr {
        Expr { program: vec![Op::Push(ptp)] }
    }
}

/// Summands that are plain polynomials are added at once.
impl std::iter::Sum for Expr {
    fn sum<I: Iterator<Item = Expr>>(summands: I) -> Expr {
        let (plain, mut others): (Vec<Expr>, Vec<Expr>) = summands.partition(|expr| expr.as_ptp().is_some());
        let plain: Ptp = plain.iter().filter_map(Expr::as_ptp).flat_map(Ptp::terms).cloned().collect();
        others.extend((plain.size() > 0).then(|| plain.into()));
        Expr::join(others, Op::Sum).unwrap_or_else(|| Ptp::zero().into())
    }
}

impl std::iter::Product for Expr {
    fn product<I: Iterator<Item = Expr>>(factors: I) -> Expr {
        Expr::join(factors, Op::Product).unwrap_or_else(|| Ptp::one().into())
    }
}

impl Add for Expr {
    type Output = Expr;

    fn add(self, other: Expr) -> Expr {
        [self, other].into_iter().sum()
    }
}

impl Mul for Expr {
    type Output = Expr;

    fn mul(self, other: Expr) -> Expr {
        [self, other].into_iter().product()
    }
}

impl Not for Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        self + Ptp::one().into()
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Each value is its text, and whether that needs parentheses as a factor.
        let Ok((text, _)) = self.fold(
            |ptp| (ptp.to_string(), ptp.size() > 1),
            |summands| (summands.into_iter().map(|(text, _)| text).collect::<Vec<_>>().join(" + "), true),
            |factors| {
                let texts = factors.into_iter().map(|(text, is_sum)| if is_sum { format!("({text})") } else { text });
                Ok::<_, Infallible>((texts.collect::<Vec<_>>().join(" * "), false))
            },
        );
        f.write_str(&text)
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
