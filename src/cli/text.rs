//! One file as text, for the commands that follow no `include`.

use std::io::{self, ErrorKind, Read};
use std::path::Path;

use gidlp_syntax::{MAX_BYTES, decode};

use super::Failure;
use crate::base::source::SourceFile;
use crate::compile::lower::{Disk, Loader};

/// The file at `path`, or stdin if that is `-`.
pub(super) fn read(path: &Path) -> Result<SourceFile, Failure> {
    let (name, bytes) = if path == "-" {
        let mut bytes = Vec::new();
        let read = io::stdin().take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes);
        let fits =
            |size| if size > MAX_BYTES { Err(ErrorKind::FileTooLarge.into()) } else { Ok(bytes) };
        (Path::new("<stdin>"), read.and_then(fits))
    } else {
        (path, Disk.read(path, MAX_BYTES))
    };
    let decoded =
        bytes.and_then(|bytes| decode(bytes).map_err(io::Error::other)).map_err(|error| {
            let too_large = format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20);
            let is_too_large = error.kind() == ErrorKind::FileTooLarge;
            Failure::file(
                "read",
                name,
                &if is_too_large { io::Error::other(too_large) } else { error },
            )
        })?;
    Ok(SourceFile {
        encoding: decoded.encoding,
        ..SourceFile::new(name.to_string_lossy(), decoded.text)
    })
}
