//! SQLite's trigram index and ripgrep, run as commands.

use std::fs::{self, File};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::harness::List;

/// The smallest table that can both find a substring and give its terms back.
const LOAD: &str = "\
create virtual table terms using fts5(term, tokenize = 'trigram case_sensitive 1', detail = none, columnsize = 0);
.mode ascii
.separator \"\\037\" \"\\n\"
.import terms.txt terms
insert into terms(terms) values ('optimize');
vacuum;
";

pub struct Tools {
    folder: TempDir,
}

impl Tools {
    /// Loads the list, and gives a note unless `texts` have `total` matches in SQLite too.
    pub fn new(list: &List, texts: &[String], total: u64) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let query = |text: &String| {
            let glob = text.replace('\'', "''").replace('[', "[[]");
            format!("select count(*) from terms where term glob '*{glob}*';\n")
        };
        let queries = String::from_iter(texts.iter().map(query));
        let mut lines = list.terms.bytes.join(&b'\n');
        lines.push(b'\n');
        fs::write(folder.path().join("terms.txt"), lines)?;
        fs::write(folder.path().join("load.sql"), LOAD)?;
        fs::write(folder.path().join("queries.sql"), queries)?;
        let tools = Self { folder };
        tools.run_script("load.sql")?;
        let counts = tools.sqlite()?;
        let found: u64 = counts
            .lines()
            .map(str::parse::<u64>)
            .sum::<Result<_, _>>()?;
        if found != total {
            eprintln!(
                "{}: SQLite finds {found} matches, and dictc {total}",
                list.name
            );
        }
        texts.iter().take(1).try_for_each(|it| tools.ripgrep(it))?;
        Ok(tools)
    }

    pub fn database_size(&self) -> Result<u64> {
        Ok(fs::metadata(self.folder.path().join("terms.db"))?.len())
    }

    /// Counts the matches of all the texts, in one process.
    pub fn sqlite(&self) -> Result<String> {
        self.run_script("queries.sql")
    }

    pub fn ripgrep(&self, text: &str) -> Result<()> {
        let arguments = ["--count", "--fixed-strings", "--", text, "terms.txt"];
        self.run(Command::new("rg").args(arguments)).map(drop)
    }

    fn run_script(&self, name: &str) -> Result<String> {
        let script = File::open(self.folder.path().join(name))?;
        self.run(Command::new("sqlite3").arg("terms.db").stdin(script))
    }

    fn run(&self, command: &mut Command) -> Result<String> {
        let name = command.get_program().display().to_string();
        let output = command.current_dir(&self.folder).output();
        let output =
            output.with_context(|| format!("cannot run {name}; --no-tools leaves it out"))?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{name} failed: {complaint}");
        Ok(String::from_utf8(output.stdout)?)
    }
}
