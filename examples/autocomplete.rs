//! A search box that forgives case, accents and a typo, and answers with a URL.
//!
//!     cargo run --example autocomplete -- "sao pual"
//!
//! A copy needs dictc's feature `fold`, and no other crate.

use dictc::{Dictionary, Options, Sorter, ValueType};

const PAGES: [(&str, u64, &str); 4] = [
    ("São Paulo", 9_100, "https://example.com/sao-paulo"),
    ("Zürich", 5_400, "https://example.com/zurich"),
    ("Łódź", 1_200, "https://example.com/lodz"),
    ("Saint Paul", 800, "https://example.com/saint-paul"),
];

fn main() -> dictc::Result<()> {
    let options = Options::default().column("visits");
    let mut sorter = Sorter::new(options.typed_column("url", ValueType::Text))?;
    for (title, visits, url) in PAGES {
        sorter.insert_row(title, &[visits.into(), url.into()])?;
    }
    let dict = Dictionary::from_bytes(sorter.finish()?)?;
    let urls = dict.typed_column::<[u8]>("url")?;

    let typed = std::env::args().nth(1).unwrap_or("sao pual".into());
    for page in dict.suggester().distance(1).fold(true).complete(typed, 5)? {
        let url = urls.get(page.id).unwrap_or_default();
        let [title, url] = [&page.term[..], url].map(String::from_utf8_lossy);
        println!("{title}\t{url}");
    }
    Ok(())
}
