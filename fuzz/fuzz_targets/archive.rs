//! The members of workbooks and zipped Shapefiles. An input holds names and contents by turns, with
//! a separator after each, and is packed here, since no mutation of an archive passes its checksum.

#![no_main]

use std::io::{Cursor, Write};

use tourbound::{Reading, postman};
use tourbound_fuzz::saved;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

const SEPARATOR: &[u8] = b"\n====\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut rest = bytes;
    while let (Some(name), Some(contents)) = (next_part(&mut rest), next_part(&mut rest)) {
        if zip.start_file(String::from_utf8_lossy(name), SimpleFileOptions::default()).is_ok() {
            zip.write_all(contents).unwrap();
        }
    }
    let path = saved(&zip.finish().unwrap().into_inner());
    let definition = postman::Definition::cpp().reading(Reading::default().ignore_one_way());
    let _ = postman::Instance::read(path, &definition);
});

fn next_part<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = rest.windows(SEPARATOR.len()).position(|window| window == SEPARATOR)?;
    let part = &rest[..length];
    *rest = &rest[length + SEPARATOR.len()..];
    Some(part)
}
