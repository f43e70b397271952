//! What a lexicon holds, and the options that it keeps.

use std::io::Write;

use anyhow::Result;
use dictc::Lexicon;
use serde_json::json;

use crate::output::Stdout;

pub fn describe(lexicon: &Lexicon, as_json: bool, out: &mut Stdout) -> Result<()> {
    let segments = lexicon.segments().map(|it| (it.len(), it.as_bytes().len()));
    if as_json {
        let segments = segments.map(|(terms, bytes)| json!({ "terms": terms, "bytes": bytes }));
        let description = json!({
            "lexicon": true,
            "layout": lexicon.layout().name(),
            "coding": lexicon.coding().name(),
            "block_size": lexicon.block_size(),
            "hash_index": lexicon.has_hash_index(),
            "infix_index": lexicon.has_infix_index(),
            "typo_index": lexicon.has_typo_index(),
            "terms": lexicon.len(),
            "next_id": lexicon.next_id(),
            "bytes": lexicon.size_on_disk()?,
            "segments": segments.collect::<Vec<_>>(),
        });
        return Ok(writeln!(out, "{description}")?);
    }
    writeln!(out, "lexicon     yes")?;
    writeln!(out, "layout      {}", lexicon.layout())?;
    writeln!(out, "coding      {}", lexicon.coding())?;
    if let Some(terms) = lexicon.block_size() {
        writeln!(out, "block size  {terms}")?;
    }
    let indexes = [
        ("hash index", lexicon.has_hash_index()),
        ("infix index", lexicon.has_infix_index()),
        ("typo index", lexicon.has_typo_index()),
    ];
    for (name, _) in indexes.iter().filter(|(_, is_kept)| *is_kept) {
        writeln!(out, "{name:11} yes")?;
    }
    writeln!(out, "terms       {}", lexicon.len())?;
    writeln!(out, "next ID     {}", lexicon.next_id())?;
    writeln!(out, "bytes       {}", lexicon.size_on_disk()?)?;
    if segments.len() > 0 {
        writeln!(out, "\nsegment  {:>12}  {:>12}", "terms", "bytes")?;
    }
    for (index, (terms, bytes)) in segments.enumerate() {
        writeln!(out, "{index:<7}  {terms:>12}  {bytes:>12}")?;
    }
    Ok(())
}
