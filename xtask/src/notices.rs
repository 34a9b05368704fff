//! `cargo xtask notices` writes the licences of the code and the fonts that a product contains.
//!
//! The texts come from the dependencies' own packages, folders included: that is where fonts and
//! bundled C++ keep theirs.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use serde_json::Value;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Something that is shipped as a binary, and how it is built.
struct Product {
    name: &'static str,
    manifest: &'static str,
    features: &'static str,
    target: &'static str,
}

const PRODUCTS: [Product; 4] = [
    Product {
        name: "command",
        manifest: "crates/cli/Cargo.toml",
        features: "devices",
        target: "host-tuple",
    },
    Product {
        name: "plugin",
        manifest: "crates/plugin/Cargo.toml",
        features: "window,wrappers",
        target: "host-tuple",
    },
    Product {
        name: "wheel",
        manifest: "crates/python/Cargo.toml",
        features: "",
        target: "host-tuple",
    },
    Product {
        name: "page",
        manifest: "crates/web/Cargo.toml",
        features: "scores",
        target: "wasm32-unknown-unknown",
    },
];

/// Crates that hold a font without its licence: the crate, the font's credit, and the licence.
const FONTS: [(&str, &str, &str); 1] = [(
    "noto-sans-mono-bitmap",
    "The font Noto Sans Mono, Copyright The Noto Project Authors",
    "OFL-1.1",
)];

/// Writes `LICENSE-THIRD-PARTY-<product>.txt` into a folder.
pub fn write(name: &str, folder: &Path) -> Outcome<()> {
    let product = PRODUCTS.iter().find(|product| product.name == name);
    let product =
        product.ok_or_else(|| format!("{name} is not one of command, plugin, wheel and page"))?;
    let path = folder.join(format!("LICENSE-THIRD-PARTY-{name}.txt"));
    fs::write(&path, notices(product)?).map_err(|error| format!("{}: {error}", path.display()))?;
    println!("{}", path.display());
    Ok(())
}

fn notices(product: &Product) -> Outcome<String> {
    let mut page = format!(
        "Tirando's {} contains the Rust standard library (MIT OR Apache-2.0) and the packages below.\n\
         Each is used unchanged. Its source code is the Rust crate of that name and version, and is\n\
         also at the address given.\n\n",
        product.name
    );
    // Many packages have the same text, which is printed once.
    let mut texts: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for package in packages(product)? {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        let title = format!("{} {}", field("name"), field("version"));
        writeln!(page, "{title} ({}) {}", field("license"), field("repository"))?;
        let folder = Path::new(field("manifest_path")).with_file_name("");
        let files = licence_files(&folder)?;
        for file in &files {
            let text =
                String::from_utf8_lossy(&fs::read(folder.join(file))?).trim().replace('\r', "");
            texts.entry(text).or_default().push(format!("{title}: {}", file.display()));
        }
        if !files.iter().any(|file| file.components().count() == 1) {
            let authors =
                package["authors"].as_array().into_iter().flatten().filter_map(Value::as_str);
            let authors = Vec::from_iter(authors).join(", ");
            let owner = if authors.is_empty() { "its authors" } else { &authors };
            let licences = spdx::Expression::parse_mode(field("license"), spdx::ParseMode::LAX)
                .map_err(|error| {
                    format!("{title} has no licence file, and an unknown licence: {error}")
                })?;
            for licence in licences.requirements().filter_map(|it| it.req.license.id()) {
                texts
                    .entry(licence.text().trim().into())
                    .or_default()
                    .push(format!("{title}, by {owner}"));
            }
        }
        for (_, credit, licence) in FONTS.iter().filter(|font| font.0 == field("name")) {
            let licence = spdx::license_id(licence).ok_or("a font has an unknown licence")?;
            texts
                .entry(licence.text().trim().into())
                .or_default()
                .push(format!("{title}: {credit}"));
        }
    }
    for (text, owners) in texts {
        write!(page, "\n{:=<100}\n{}\n{:-<100}\n{text}\n", "", owners.join("\n"), "")?;
    }
    Ok(page)
}

/// What `cargo metadata` says of the other people's packages that end up in a product.
fn packages(product: &Product) -> Outcome<Vec<Value>> {
    let cargo = |arguments: &[&str]| -> Outcome<String> {
        let manifest = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(product.manifest);
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo
            .args(arguments)
            .args(["--features", product.features, "--manifest-path"])
            .arg(manifest);
        let output = cargo.stderr(Stdio::inherit()).output()?;
        if !output.status.success() {
            return Err(format!("cargo {} failed", arguments[0]).into());
        }
        Ok(String::from_utf8(output.stdout)?)
    };
    let tree = cargo(&[
        "tree",
        "--edges",
        "normal,no-proc-macro",
        "--prefix",
        "none",
        "--target",
        product.target,
    ])?;
    let used = BTreeSet::from_iter(
        tree.lines().map(|line| Vec::from_iter(line.split(' ').take(2)).join(" ")),
    );
    let metadata =
        cargo(&["metadata", "--format-version", "1", "--filter-platform", product.target])?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let is_used = |package: &&Value| {
        let [name, version] =
            ["name", "version"].map(|field| package[field].as_str().unwrap_or_default());
        // Our own crates have no source.
        !package["source"].is_null() && used.contains(&format!("{name} v{version}"))
    };
    Ok(metadata["packages"].as_array().into_iter().flatten().filter(is_used).cloned().collect())
}

/// The licence files in a package, relative to its folder.
fn licence_files(package: &Path) -> Outcome<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![PathBuf::new()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(package.join(&folder))? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().to_lowercase();
            let is_named = ["licen", "copying", "copyright", "notice", "unlicense"]
                .iter()
                .any(|it| name.starts_with(it));
            // A font's licence is named after the font or the licence.
            let is_with_fonts = folder.ends_with("fonts") && name.ends_with(".txt");
            if entry.file_type()?.is_dir() {
                folders.push(folder.join(entry.file_name()));
            } else if (is_named || is_with_fonts) && !name.ends_with(".rs") {
                files.push(folder.join(entry.file_name()));
            }
        }
    }
    files.sort();
    Ok(files)
}
