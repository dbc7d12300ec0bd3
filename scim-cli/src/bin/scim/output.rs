//! Results go to standard output, and all else to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

/// Why a command could not run. It exits with 2, as bad arguments do.
pub type Failure = Box<dyn std::error::Error>;

/// A reader that has seen enough, such as `head`, is no failure and changes no exit code.
pub fn result(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the result: {error}").into())
        }
        _ => Ok(()),
    }
}

pub fn note(line: impl Display) {
    // There is nowhere left to report that this failed.
    let _ = writeln!(io::stderr(), "{line}");
}
