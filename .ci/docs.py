"""Runs the Rust snippets and the command transcripts of the README and of docs/.

A `rust` block is a whole program, or statements that may use `?` and `.await`. It is given the file
words.dictc, the dictionaries `dict`, `old` and `new`, which have columns, and an object `store`.
The `console` blocks of a page run in order, in one folder that starts with data/words.txt,
words.dictc and out/. They must print what they show, where … stands for any part of a line.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# The optional crates, and what marks a snippet that needs each.
OPTIONAL = {"tantivy": "tantivy::", "object_store": "StoredObject"}
CRATES = {"dictc", "fst", "futures_executor", "tempfile", *OPTIONAL}

PRELUDE = """#![allow(unused)]
type Outcome = Result<(), Box<dyn std::error::Error>>;

fn given(columns: [&str; 2]) -> dictc::Dictionary {
    let options = dictc::Options::default().column(columns[0]).column(columns[1]);
    let mut sorter = dictc::Sorter::new(options).unwrap();
    for (value, term) in (5..).zip(["automata", "automation", "Café", "cat", "spelling"]) {
        sorter.insert_with_values(term, &[value, value]).unwrap();
    }
    dictc::Dictionary::from_bytes(sorter.finish().unwrap()).unwrap()
}
"""
GIVEN = """
    let [dict, old, new] = ["frequency", "offset", "offset"].map(|name| given(["count", name]));
    dictc::Dictionary::from_terms(["ant", "automation", "cat"])?.save("words.dictc")?;
"""
GIVEN_STORE = """
    let store = std::sync::Arc::new(object_store::memory::InMemory::new());
    let bytes = dict.as_bytes().to_vec().into();
    object_store::ObjectStoreExt::put(&*store, &"words.dictc".into(), bytes).await?;
"""


def blocks(page: Path, language: str) -> Iterator[tuple[int, str]]:
    """The line and the text of each block of code in this language."""
    text = page.read_text("utf-8")
    for block in re.finditer(rf"^```{language}\b.*?\n(.*?)^```$", text, re.M | re.S):
        yield text.count("\n", 0, block.start()) + 1, block[1]


def build(features: str) -> tuple[dict[str, str], Path]:
    """Returns the library of each of `CRATES` that was built, and the command."""
    # Building a test brings the dev-dependencies, and shares all with the steps before.
    cargo = ["cargo", "test", "--locked", "--no-run", "--test", "heap", "--message-format=json"]
    cargo += ["--features", features] if features else ["--all-features"]
    output = subprocess.run(cargo, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    built = [it for it in map(json.loads, output.splitlines()) if "filenames" in it]
    libraries = {
        it["target"]["name"]: it["filenames"][0]
        for it in built
        if it["target"]["name"] in CRATES and it["target"]["kind"] == ["lib"]
    }
    return libraries, next(
        Path(it["executable"]) for it in built if it["target"]["kind"] == ["bin"]
    )


def as_test(name: str, code: str) -> str:
    if "fn main(" in code:
        code += "\nassert!(std::process::Termination::report(main()) == 0.into());"
    given = GIVEN + (GIVEN_STORE if OPTIONAL["object_store"] in code else "")
    return f"""#[test] fn {name}() -> Outcome {{
    let folder = tempfile::tempdir()?;
    std::env::set_current_dir(&folder)?;
    futures_executor::block_on(async {{ {given} {{\n{code}\n}} Ok(()) }})
}}
"""


def run_snippets(pages: list[Path], libraries: dict[str, str], folder: Path) -> bool:
    lacking = [mark for crate, mark in OPTIONAL.items() if crate not in libraries]
    tests = [
        as_test(re.sub(r"\W", "_", f"{page.stem.lower()}_line_{line}"), code)
        for page in pages
        for line, code in blocks(page, "rust")
        if not any(mark in code for mark in lacking)
    ]
    source, program = folder / "snippets.rs", folder / "snippets"
    source.write_text(PRELUDE + "".join(tests), "utf-8")
    rustc = ["rustc", "--edition=2024", "--test", str(source), "-o", str(program)]
    rustc += [f"--extern={crate}={path}" for crate, path in libraries.items()]
    rustc += ["-L", str(Path(libraries["fst"]).parent)]
    # One at a time, since each changes the current folder.
    commands = [rustc, [str(program), "--test-threads=1"]]
    return all(subprocess.run(command, cwd=ROOT).returncode == 0 for command in commands)


def notes_first(output: str) -> str:
    """Standard error is not buffered as standard output is, so their order tells nothing."""
    lines = output.splitlines(keepends=True)
    return "".join(sorted(lines, key=lambda line: not line.startswith("dictc: ")))


def run_transcripts(page: Path, dictc: Path, folder: Path) -> bool:
    env = {name: value for name, value in os.environ.items() if not name.startswith("DICTC_")}
    env["PATH"] = f"{dictc.parent}{os.pathsep}{env['PATH']}"

    def run(command: str) -> str:
        shell = ["bash", "-c", f"exec 2>&1; {command}"]
        done = subprocess.run(shell, cwd=folder, env=env, input=b"", stdout=subprocess.PIPE)
        return done.stdout.decode(errors="replace")

    transcripts = list(blocks(page, "console"))
    if transcripts:
        shutil.copytree(ROOT / "data", folder / "data")
        run("mkdir out && dictc build data/words.txt")
    passed = True
    for line, transcript in transcripts:
        # A command goes on past a backslash or a pipe at the end of a line.
        steps = re.findall(r"^\$ ((?:.*[\\|]\n)*.*)\n((?:(?!\$ ).*\n)*)", transcript, re.M)
        for command, shown in steps:
            printed = run(command)
            pattern = re.escape(notes_first(shown)).replace("…", ".*")
            if not re.fullmatch(pattern, notes_first(printed)):
                print(f"{page}:{line}: $ {command}\nshows:\n{shown}but prints:\n{printed}")
                passed = False
        print(f"{page.name}:{line}: ran {len(steps)} commands")
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path, help="default: all")
    parser.add_argument("--features", help="default: all. Snippets that need others are skipped")
    arguments = parser.parse_args()
    pages = arguments.pages or [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    libraries, dictc = build(arguments.features)
    with tempfile.TemporaryDirectory() as work:
        outcomes = [run_transcripts(page, dictc, Path(work, page.stem)) for page in pages]
        outcomes.append(run_snippets(pages, libraries, Path(work)))
    sys.exit(not all(outcomes))


if __name__ == "__main__":
    main()
