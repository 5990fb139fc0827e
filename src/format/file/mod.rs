//! From a path to what the file holds: unpacked, decoded, and told by its content.

mod archive;
pub(super) mod bytes;
pub(super) mod encoding;
pub(super) mod foreign;
mod workbook;

use std::path::{Path, PathBuf};

use archive::Archive;

use super::{Text, Warnings};
use crate::error::{Error, Result, quoted};
use crate::problem::Reading;

/// What a file holds.
pub(super) enum Content {
    /// A text file, or a sheet of a workbook as CSV.
    Text(Text),
    OsmPbf(Vec<u8>),
    GeoPackage(Vec<u8>),
    Shapefile(Shapefile),
}

/// The files that make up a Shapefile.
pub(super) struct Shapefile {
    /// The `.shp` file has the geometry.
    pub shapes: Vec<u8>,
    /// The `.shx` file says where each shape starts.
    pub index: Option<Vec<u8>>,
    /// The `.dbf` file has the properties.
    pub table: Option<Vec<u8>>,
    /// The `.prj` file names the coordinate system.
    pub system: Option<Vec<u8>>,
    /// The `.cpg` file names the code page of the properties.
    pub code_page: Option<Vec<u8>>,
}

impl Shapefile {
    /// `beside` gives the file that has the same name and another extension.
    fn gather(
        shapes: Vec<u8>,
        mut beside: impl FnMut(&str) -> Result<Option<Vec<u8>>>,
    ) -> Result<Content> {
        Ok(Content::Shapefile(Shapefile {
            shapes,
            index: beside("shx")?,
            table: beside("dbf")?,
            system: beside("prj")?,
            code_page: beside("cpg")?,
        }))
    }
}

/// Opens a file. Of several sheets it takes the one that `--layer` names, or that `is_wanted`.
pub(super) fn open(
    path: &Path,
    reading: &Reading,
    is_wanted: &dyn Fn(&Text) -> bool,
    warnings: &mut Warnings,
) -> Result<Content> {
    let by_name = |error| foreign::by_extension(&extension(path)).unwrap_or(error);
    let mut opener = Opener { reading, layer: reading.layer.as_deref(), is_wanted, warnings };
    let bytes =
        bytes::read(path).map_err(|error| if path.is_dir() { by_name(error) } else { error })?;
    let content = if Archive::is_archive(&bytes) {
        opener.archive(Archive::open(&bytes)?)?
    } else if bytes.starts_with(&9994u32.to_be_bytes()) {
        Shapefile::gather(bytes, |extension| read_beside(path, extension))?
    } else {
        opener.single(bytes).map_err(by_name)?
    };
    match (&content, opener.layer) {
        (Content::GeoPackage(_), _) => warn_of_journal(path, warnings),
        (_, Some(_)) => return Err(Error::usage("the file has no layers", "leave out --layer")),
        (_, None) => {}
    }
    Ok(content)
}

/// The options with which a file is opened.
struct Opener<'a> {
    reading: &'a Reading,
    /// What `--layer` names, until that is found.
    layer: Option<&'a str>,
    is_wanted: &'a dyn Fn(&Text) -> bool,
    warnings: &'a mut Warnings,
}

impl Opener<'_> {
    /// A file that needs no other.
    fn single(&mut self, bytes: Vec<u8>) -> Result<Content> {
        bytes::check_size(bytes.len())?;
        if bytes.get(6..15) == Some(b"OSMHeader") {
            return Ok(Content::OsmPbf(bytes));
        } else if bytes.starts_with(b"SQLite format 3\0") {
            return Ok(Content::GeoPackage(bytes));
        } else if let Some(refusal) = foreign::by_content(&bytes) {
            return Err(refusal);
        }
        let chosen = encoding::CodePage::chosen(self.reading.encoding.as_deref())?;
        Text::new(encoding::decode(bytes, chosen, self.warnings), self.warnings).map(Content::Text)
    }

    /// A workbook, or an archive with data in it, each file of which counts as a layer.
    fn archive(&mut self, mut archive: Archive) -> Result<Content> {
        if let Some(sheets) = workbook::sheets(&mut archive, self.layer, self.warnings)? {
            return self.choose_sheet(sheets).map(Content::Text);
        }
        let files = data_files(&archive)?;
        let is_package = matches!(&files[..], [file] if extension(file) == "gpkg");
        let layer = if is_package { None } else { self.layer.take() };
        let stems = Vec::from_iter(files.iter().map(|file| super::instance_name(file)));
        let file = &files[choose_layer(&stems, layer)?];
        let bytes = archive.require(&file.to_string_lossy())?;
        match extension(file).as_str() {
            "shp" => Shapefile::gather(bytes, |extension| {
                archive.read(&file.with_extension(extension).to_string_lossy())
            }),
            _ => self.single(bytes),
        }
    }

    fn choose_sheet(&mut self, mut sheets: Vec<workbook::Sheet>) -> Result<Text> {
        if self.layer.take().is_none() && sheets.iter().any(|sheet| (self.is_wanted)(&sheet.text)) {
            sheets.retain(|sheet| (self.is_wanted)(&sheet.text));
        } else {
            sheets.truncate(1);
        }
        let names = Vec::from_iter(sheets.iter().map(|sheet| sheet.name.clone()));
        Ok(sheets.swap_remove(choose_layer(&names, None)?).text)
    }
}

/// The files of an archive that may be meant: its layers if it has any, or else its tables.
fn data_files(archive: &Archive) -> Result<Vec<PathBuf>> {
    const KINDS: [&[&str]; 3] = [
        &["shp", "gpkg"],
        &["geojson", "geojsonl", "geojsons", "osm", "pbf", "csv", "tsv"],
        &["json", "dat", "tsp", "edgelist", "txt"],
    ];
    let files = Vec::from_iter(archive.files().map(PathBuf::from));
    for kind in KINDS {
        let mut found = files.clone();
        found.retain(|file| kind.contains(&extension(file).as_str()));
        if !found.is_empty() {
            return Ok(found);
        }
    }
    match files.iter().find_map(|file| foreign::by_extension(&extension(file))) {
        Some(refusal) => Err(refusal),
        None if files.len() == 1 => Ok(files),
        None => Err(Error::input(
            "the archive has no layer and no table",
            "unpack it, and give the file that is meant",
        )),
    }
}

/// The position of the layer that the user named, or of the only one.
pub(super) fn choose_layer(names: &[String], chosen: Option<&str>) -> Result<usize> {
    const LISTED: usize = 12;
    let list = Vec::from_iter(names.iter().take(LISTED).map(|name| quoted(name))).join(", ");
    let list = if names.len() > LISTED { format!("{list}, …") } else { list };
    match (chosen, names.len()) {
        (_, 0) => Err(Error::input("the file is empty", "check that it was saved whole")),
        (None, 1) => Ok(0),
        (None, _) => Err(Error::usage(
            format!("several layers or sheets could be meant: {list}"),
            "choose one with --layer NAME",
        )),
        (Some(chosen), _) => {
            let exact = names.iter().position(|name| name == chosen);
            let is_alike = |name: &String| name.trim().to_lowercase() == chosen.to_lowercase();
            exact.or_else(|| names.iter().position(is_alike)).ok_or_else(|| {
                let cause = format!("there is no layer or sheet {}", quoted(chosen));
                Error::usage(cause, format!("give --layer one of {list}"))
            })
        }
    }
}

/// In lower case.
fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn read_beside(path: &Path, extension: &str) -> Result<Option<Vec<u8>>> {
    let names = [extension.to_owned(), extension.to_uppercase()];
    let found = names.iter().map(|name| path.with_extension(name)).find(|path| path.is_file());
    found.map(|path| bytes::read(&path).map_err(|error| error.in_file(&path))).transpose()
}

/// While a program has a database open, the latest edits may lie in a journal beside it.
fn warn_of_journal(path: &Path, warnings: &mut Warnings) {
    let mut journal = path.as_os_str().to_owned();
    journal.push("-wal");
    if std::fs::metadata(journal).is_ok_and(|journal| journal.len() > 0) {
        warnings.add(
            "another program has the GeoPackage open, and its latest edits may not be read",
            "close it there",
        );
    }
}
