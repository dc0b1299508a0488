//! `cargo xtask package`: uses each library as a stranger would, with the example of its README as the program.

use crate::process::{self, cargo, output, workspace_root};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use tempfile::TempDir;

/// Each depends only on those before it.
const LIBRARIES: [&str; 5] = ["wee-bits", "wee-csa", "wee-lcp", "wee-cst", "wee-input"];

/// The dependencies that need a C compiler, and the libraries whose default features bring them in.
const OPTIONAL: [(&str, &[&str]); 3] =
    [("libsais", &["wee-csa", "wee-lcp", "wee-cst"]), ("parquet", &["wee-input"]), ("arrow-ipc", &["wee-input"])];

#[derive(clap::Args)]
pub struct Args {
    /// Package uncommitted changes too; the git URL still gives the last commit
    #[arg(long)]
    allow_dirty: bool,
}

#[derive(Clone, Copy, Debug)]
enum Source {
    Package,
    Git,
}

/// A folder outside the checkout. It is new each time, since cargo takes a crate of a known version for unchanged.
struct Outside {
    folder: TempDir,
    version: String,
}

impl Outside {
    /// All builds share one target folder, and none is optimised.
    fn cargo(&self) -> Command {
        let mut command = cargo();
        command.env("CARGO_TARGET_DIR", self.folder.path().join("target")).env("CARGO_INCREMENTAL", "0");
        command.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
        command
    }

    fn unpacked(&self, library: &str) -> PathBuf {
        self.folder.path().join(format!("{library}-{}", self.version))
    }

    fn unpack(&self, library: &str) -> Result<()> {
        let archive = format!("target/package/{library}-{}.crate", self.version);
        process::run(Command::new("tar").args(["-xzf", &archive]).current_dir(&self.folder))?;
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            ensure!(self.unpacked(library).join(file).is_file(), "the package of {library} lacks {file}");
        }
        Ok(())
    }

    fn manifest(&self, library: &str, source: Source, default_features: bool) -> String {
        let origin = match source {
            Source::Package => format!("version = \"{}\"", self.version),
            Source::Git => format!("git = {:?}", format!("file://{}", workspace_root().display())),
        };
        let mut manifest = format!(
            "[package]\nname = \"user\"\nedition = \"2024\"\n\n[workspace]\n\n\
             [dependencies]\n{library} = {{ {origin}, default-features = {default_features} }}\n"
        );
        if let Source::Package = source {
            manifest += "\n[patch.crates-io]\n";
            for needed in LIBRARIES.iter().rev().skip_while(|&&other| other != library) {
                manifest += &format!("{needed} = {{ path = {:?} }}\n", self.unpacked(needed));
            }
        }
        manifest
    }

    fn run_example(&self, library: &str, source: Source, default_features: bool) -> Result<()> {
        let folder = self.folder.path().join(format!("{library}-{source:?}-{default_features}"));
        let readme = fs::read_to_string(self.unpacked(library).join("README.md"))?;
        let (action, program) = example(&readme).context("its README has no example")?;
        fs::create_dir_all(folder.join("src"))?;
        fs::write(folder.join("src/main.rs"), program)?;
        fs::write(folder.join("Cargo.toml"), self.manifest(library, source, default_features))?;
        process::run(self.cargo().args([action, "--quiet"]).current_dir(&folder))?;

        let tree = output(self.cargo().args(["tree", "--prefix", "none"]).current_dir(&folder))?;
        for (dependency, users) in OPTIONAL {
            let is_built = tree.lines().any(|line| line.split(' ').next() == Some(dependency));
            let is_wanted = default_features && users.contains(&library);
            ensure!(is_built == is_wanted, "{dependency} is {}", if is_built { "built" } else { "left out" });
        }
        Ok(())
    }
}

/// What cargo is to do with the first example of `readme`, and the example as a program.
fn example(readme: &str) -> Option<(&'static str, String)> {
    let (marks, code) = readme.split_once("```rust")?.1.split_once("```")?.0.split_once('\n')?;
    let program = match code.contains("fn main") {
        true => code.to_owned(),
        false => format!("fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{code}Ok(())\n}}\n"),
    };
    Some((if marks.contains("no_run") { "build" } else { "run" }, program))
}

pub fn run(args: Args) -> Result<()> {
    let id = output(cargo().args(["pkgid", LIBRARIES[0]]))?;
    let version = id.trim().rsplit(['@', '#']).next().unwrap_or_default().to_owned();
    let outside = Outside { folder: tempfile::tempdir()?, version };
    process::run(outside.cargo().args(["package", "--workspace"]).args(args.allow_dirty.then_some("--allow-dirty")))?;
    LIBRARIES.iter().try_for_each(|library| outside.unpack(library))?;
    for source in [Source::Package, Source::Git] {
        for library in LIBRARIES {
            for default_features in [true, false] {
                let case = format!("{library} from {source:?}, default-features = {default_features}");
                outside.run_example(library, source, default_features).with_context(|| case.clone())?;
                println!("ok: {case}");
            }
        }
    }
    Ok(())
}
