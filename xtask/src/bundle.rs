//! `cargo xtask bundle` builds the plugin with its window, and writes it to `target/bundled` in each
//! format, beside the licences of what it contains. It needs a C++ compiler for the VST3 and Audio Unit wrappers.

#[path = "../../crates/plugin/examples/bundle/package.rs"]
#[allow(dead_code)]
mod package;

use std::env::{self, consts};
use std::error::Error;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::notices;
use package::Format;

/// Builds the plugin's library, and returns its path.
fn build(profile: &str) -> Result<PathBuf, Box<dyn Error>> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["build", "--package", "tirando-clap", "--features", "window,wrappers"]);
    cargo.args(["--profile", profile, "--message-format", "json-render-diagnostics"]);
    // Otherwise the wrapper prints debugging lines in the host's terminal.
    let mut flags =
        env::var("CXXFLAGS").unwrap_or_default() + " -DCLAP_WRAPPER_LOGLEVEL=0 -DNDEBUG";
    if cfg!(unix) {
        flags += &format!(" -include \"{}/quiet_wrapper.h\"", env!("CARGO_MANIFEST_DIR"));
    }
    cargo.env("CXXFLAGS", flags).env("CC_SHELL_ESCAPED_FLAGS", "1");
    let output = cargo.stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err("the plugin could not be built".into());
    }
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    let artifacts =
        messages.flatten().filter(|it: &serde_json::Value| it["target"]["name"] == "tirando_clap");
    let files = artifacts.flat_map(|it| it["filenames"].as_array().cloned().unwrap_or_default());
    let mut paths = files.filter_map(|file| file.as_str().map(PathBuf::from));
    let library = paths.find(|path| path.extension().is_some_and(|it| it == consts::DLL_EXTENSION));
    Ok(library.ok_or("cargo named no library")?)
}

pub fn bundle(profile: &str) -> Result<(), Box<dyn Error>> {
    let library = build(profile)?;
    let folder = library.ancestors().nth(2).ok_or("the library is in no folder")?.join("bundled");
    let audio_unit = (consts::OS == "macos").then_some(Format::AudioUnit);
    for format in [Format::Clap, Format::Vst3].into_iter().chain(audio_unit) {
        let bundle = package::write(&library, &folder, format, consts::OS)
            .map_err(|error| format!("cannot write to {}: {error}", folder.display()))?;
        if consts::OS == "macos" {
            // macOS loads no bundle without a signature. This one holds on this machine only.
            Command::new("codesign").args(["--force", "--sign", "-"]).arg(&bundle).status()?;
        }
        println!("{}", bundle.display());
    }
    notices::write("plugin", &folder)
}
