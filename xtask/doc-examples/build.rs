//! Turns each Rust example in a Markdown page into a documentation test, named after its page and line.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// An example may write files, so each gets an empty folder.
const ENTER_FOLDER: &str = "let _folder = tempfile::tempdir()?;\nstd::env::set_current_dir(&_folder)?;";
/// Lets a page use `?` without showing where the error goes.
const SUCCEED: &str = "Ok::<(), Box<dyn std::error::Error>>(())";

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..");
    let mut pages = vec![root.join("README.md")];
    pages.extend(entries(&root.join("docs"))?.into_iter().filter(|file| file.extension() == Some("md".as_ref())));
    pages.extend(entries(&root.join("crates"))?.iter().map(|folder| folder.join("README.md")));

    let mut tests = String::new();
    for page in pages.iter().filter(|page| page.exists()) {
        let name = page.strip_prefix(&root)?.with_extension("").to_string_lossy().to_lowercase();
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        for (line, fence, code) in examples(&fs::read_to_string(page)?) {
            tests += &format!("#[doc = {:?}]\nmod {name}_line_{line} {{}}\n", as_test(fence, &code));
        }
    }
    assert!(!tests.is_empty(), "no example was found under {}", root.display());
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("examples.rs"), tests)?)
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    println!("cargo::rerun-if-changed={}", folder.display());
    println!("cargo::rerun-if-changed={}", folder.with_file_name("README.md").display());
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}

/// The line number, the opening fence and the code of each example.
fn examples(page: &str) -> Vec<(usize, &str, String)> {
    let (mut lines, mut found) = (page.lines().zip(1..), Vec::new());
    while let Some((fence, number)) = lines.find(|(line, _)| line.trim().starts_with("```rust")) {
        let code = Vec::from_iter(lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "```"));
        found.push((number, fence.trim(), code.join("\n")));
    }
    found
}

fn as_test(fence: &str, code: &str) -> String {
    assert!(!fence.contains("ignore"), "every example must compile; mark one that cannot run `rust,no_run`");
    // It would find no file to read.
    let fence = if code.contains("fs::read(") { "```rust,no_run" } else { fence };
    if code.contains("fn main()") {
        return format!("{fence}\n{code}\n```");
    }
    let code = Vec::from_iter(code.lines().filter(|line| !line.starts_with("# Ok::<"))).join("\n");
    format!("{fence}\n{ENTER_FOLDER}\n{code}\n{SUCCEED}\n```")
}
