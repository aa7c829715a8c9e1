//! Times the DIMACS reader of `ptp-formats` beside `flussab-cnf`.
//!
//! ```text
//! cargo run --release -p reader-benchmark [FILE]
//! ```
//!
//! Without an uncompressed `FILE` it generates one. Both readers build the same [`Cnf`], and must agree.
//! They take turns, so that a busy machine slows both, and each one's best time counts.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use flussab_cnf::cnf::{Config, Parser};
use ptp_core::{Cnf, Lit, Var};
use ptp_formats::{read_problem, write_dimacs};

const ROUNDS: usize = 7;
const VARS: usize = 1_000_000;
const CLAUSES: usize = 4_000_000;

fn main() -> Result<()> {
    let scratch = tempfile::NamedTempFile::new()?;
    let given = std::env::args_os().nth(1).map(PathBuf::from);
    if given.is_none() {
        write_dimacs(&scratch, &random_cnf().into())?;
    }
    let path = given.as_deref().unwrap_or(scratch.path());
    ensure!(ours(path)? == flussab(path)?, "the readers disagree on {}", path.display());

    let mut best = [f64::INFINITY; 2];
    for _ in 0..ROUNDS {
        for (read, best) in [ours, flussab].into_iter().zip(&mut best) {
            let start = Instant::now();
            let cnf = read(path)?;
            *best = best.min(start.elapsed().as_secs_f64());
            std::hint::black_box(cnf);
        }
    }
    let megabytes = path.metadata()?.len() as f64 / 1e6;
    println!("{megabytes:.1} MB, best of {ROUNDS}");
    for (name, seconds) in ["ptp-formats", "flussab-cnf"].into_iter().zip(best) {
        println!("{name}  {seconds:.3} s  {:.0} MB/s", megabytes / seconds);
    }
    println!("ptp-formats is {:.2} times as fast", best[1] / best[0]);
    Ok(())
}

/// Clauses of 2 to 4 literals with random signs.
fn random_cnf() -> Cnf {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut cnf = Cnf::new();
    for _ in 0..CLAUSES {
        cnf.add_clause((0..rng.usize(2..=4)).map(|_| Var::from_index(rng.usize(..VARS)).lit(rng.bool())));
    }
    cnf
}

fn ours(path: &Path) -> Result<Cnf> {
    Ok(read_problem(File::open(path)?, &path.to_string_lossy(), false)?.formula.cnf)
}

fn flussab(path: &Path) -> Result<Cnf> {
    let mut parser = Parser::<i32>::from_read(File::open(path)?, Config::default())?;
    let mut cnf = Cnf::new();
    cnf.declare_vars(parser.header().map_or(0, |header| header.var_count));
    while let Some(clause) = parser.next_clause()? {
        cnf.add_clause(clause.iter().map(|&number| Lit::from_dimacs(number)));
    }
    Ok(cnf)
}
