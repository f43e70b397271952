//! What `dictc info --json` prints, as a `dict`.

use dictc::Dictionary;
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub fn describe<'py>(py: Python<'py>, dict: &Dictionary) -> PyResult<Bound<'py, PyDict>> {
    let bytes = dict.as_bytes().len() as u64;
    let mut sizes = Vec::from_iter(dict.sections().map(|it| (it.name(), it.size())));
    let frame = sizes
        .iter()
        .fold(bytes, |rest, it| rest.saturating_sub(it.1));
    sizes.push(("header and checksum", frame));
    let section = |(name, bytes)| {
        let section = PyDict::new(py);
        section.set_item("name", name)?;
        section.set_item("bytes", bytes).map(|()| section)
    };
    let sections: Vec<_> = sizes.into_iter().map(section).collect::<PyResult<_>>()?;
    let names = dict.all_columns().map(|it| it.name());
    let types = dict.all_columns().map(|it| it.value_type().to_string());

    let info = PyDict::new(py);
    info.set_item("format_version", dict.format_version())?;
    info.set_item("layout", dict.layout().to_string())?;
    info.set_item("coding", dict.coding().to_string())?;
    info.set_item("block_size", dict.block_size())?;
    info.set_item("hash_index", dict.has_hash_index())?;
    info.set_item("infix_index", dict.has_infix_index())?;
    info.set_item("infix_index", dict.has_infix_index())?;
    info.set_item("typo_index", dict.has_typo_index())?;
    info.set_item("terms", dict.len())?;
    info.set_item("nodes", dict.node_count())?;
    info.set_item("columns", Vec::from_iter(names))?;
    info.set_item("column_types", Vec::from_iter(types))?;
    info.set_item("bytes", bytes)?;
    info.set_item("sections", sections)?;
    Ok(info)
}
