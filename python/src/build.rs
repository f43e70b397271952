//! Building, encoding and merging.

use std::io::Write;
use std::path::{Path, PathBuf};

use dictc::{AtomicFile, Builder, Error, IdMap, Merge, Value};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::batch::ids::MISS;
use crate::batch::texts::Texts;
use crate::convert::choice;
use crate::dictionary::Dictionary;
use crate::error::{os_error, raise, raise_at};
use crate::interrupt::{Stop, interruptibly, writing};

/// A dictionary's bytes, unless they went to a file.
type Built<'py> = Option<Bound<'py, PyBytes>>;
type Ids<'py> = Bound<'py, PyArray1<i64>>;

#[pyclass(frozen, module = "dictc._native")]
pub struct Options(pub dictc::Options);

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (*, layout="front", coding="multi", hash_index=false, block_size=None, memory=None, temp_dir=None, threads=None, infix_index=false, typo_index=false))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        layout: &str,
        coding: &str,
        hash_index: bool,
        block_size: Option<u32>,
        memory: Option<usize>,
        temp_dir: Option<PathBuf>,
        threads: Option<usize>,
        infix_index: bool,
        typo_index: bool,
    ) -> PyResult<Self> {
        let mut options = dictc::Options::new(choice(layout)?)
            .coding(choice(coding)?)
            .hash_index(hash_index)
            .infix_index(infix_index)
            .typo_index(typo_index);
        if let Some(terms) = block_size {
            options = options.block_size(terms);
        }
        if let Some(bytes) = memory {
            options = options.memory(bytes);
        }
        if let Some(folder) = temp_dir {
            options = options.temp_dir(folder);
        }
        if let Some(most) = threads {
            options = options.threads(most);
        }
        Builder::with_options(options.clone()).map_err(raise)?;
        Ok(Self(options))
    }
}

/// One column of a batch.
enum Values {
    Uint(Vec<u64>),
    Int(Vec<i64>),
    Float(Vec<f64>),
    Text(Texts),
}

impl Values {
    fn new(column: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(if let Ok(texts) = column.extract::<Texts>() {
            texts.check_encodable()?;
            Self::Text(texts)
        } else if let Ok(numbers) = column.extract::<PyReadonlyArray1<u64>>() {
            Self::Uint(numbers.to_vec()?)
        } else if let Ok(numbers) = column.extract::<PyReadonlyArray1<i64>>() {
            Self::Int(numbers.to_vec()?)
        } else {
            Self::Float(column.extract::<PyReadonlyArray1<f64>>()?.to_vec()?)
        })
    }

    fn iter(&self) -> Box<dyn Iterator<Item = Option<Value<'_>>> + '_> {
        match self {
            Self::Uint(numbers) => Box::new(numbers.iter().map(|&it| Some(it.into()))),
            Self::Int(numbers) => Box::new(numbers.iter().map(|&it| Some(it.into()))),
            Self::Float(numbers) => Box::new(numbers.iter().map(|&it| Some(it.into()))),
            Self::Text(texts) => Box::new(texts.rows().map(|row| row.map(Value::Text))),
        }
    }
}

/// Takes terms a batch at a time. After an error it takes no more.
#[pyclass(module = "dictc._native")]
pub struct Sorter {
    sorter: Option<dictc::Sorter>,
    names: Vec<String>,
    #[pyo3(get)]
    rows: usize,
}

#[pymethods]
impl Sorter {
    /// `columns` has names with types, and `rules` names with rules: `None` stands for all others.
    #[new]
    #[pyo3(signature = (options, columns=Vec::new(), rules=Vec::new()))]
    fn new(
        options: &Options,
        columns: Vec<(String, String)>,
        rules: Vec<(Option<String>, String)>,
    ) -> PyResult<Self> {
        let mut options = options.0.clone();
        for (name, value_type) in &columns {
            options = options.typed_column(name, choice(value_type)?);
        }
        let mut sorter = dictc::Sorter::new(options).map_err(raise)?;
        for (name, rule) in rules {
            let rule = choice(&rule)?;
            sorter = match name {
                Some(name) => sorter.combine_column(&name, rule).map_err(raise)?,
                None => sorter.combine(rule),
            };
        }
        Ok(Self {
            sorter: Some(sorter),
            names: columns.into_iter().map(|(name, _)| name).collect(),
            rows: 0,
        })
    }

    #[pyo3(signature = (terms, columns=Vec::new()))]
    fn add(&mut self, py: Python<'_>, terms: Texts, columns: Vec<Bound<PyAny>>) -> PyResult<()> {
        terms.check_encodable()?;
        let columns: Vec<_> = columns.iter().map(Values::new).collect::<PyResult<_>>()?;
        let (mut sorter, names, first_row) = (self.take()?, self.names.clone(), self.rows);
        self.rows += terms.__len__();
        let sorter = interruptibly(py, move |stop| {
            let mut columns = Vec::from_iter(columns.iter().map(Values::iter));
            let mut values = Vec::new();
            for (row, term) in (first_row..).zip(terms.rows()) {
                stop.check();
                let null = |what: &str| PyTypeError::new_err(format!("row {row}: {what} is null"));
                let term = term.ok_or_else(|| null("the term"))?;
                values.clear();
                for (column, name) in columns.iter_mut().zip(&names) {
                    let value = column.next().flatten();
                    values.push(value.ok_or_else(|| null(&format!("column {name:?}")))?);
                }
                (sorter.insert_row(term, &values))
                    .map_err(|error| raise_at(format_args!("row {row}"), error))?;
            }
            Ok(sorter)
        })?;
        self.sorter = Some(sorter);
        Ok(())
    }

    fn finish<'py>(&mut self, py: Python<'py>, path: Option<PathBuf>) -> PyResult<Built<'py>> {
        let sorter = self.take()?;
        let (built, ()) = finish(py, path, |_| Ok((sorter.into_builder()?, ())))?;
        Ok(built)
    }
}

impl Sorter {
    fn take(&mut self) -> PyResult<dictc::Sorter> {
        let sorter = self.sorter.take();
        sorter.ok_or_else(|| PyValueError::new_err("the sorter has finished or failed"))
    }
}

#[pyfunction]
pub fn encode<'py>(
    py: Python<'py>,
    rows: Texts,
    options: &Options,
) -> PyResult<(Bound<'py, PyBytes>, Ids<'py>)> {
    rows.check_encodable()?;
    let options = options.0.clone();
    let (dict, codes) = interruptibly(py, move |stop| {
        dictc::encode(rows.rows().inspect(|_| stop.check()), options).map_err(|error| {
            let is_long = |term: &[u8]| term.len() > dictc::MAX_TERM_LEN;
            match rows.rows().position(|row| row.is_some_and(is_long)) {
                Some(row) => raise_at(format_args!("row {row}"), error),
                None => raise(error),
            }
        })
    })?;
    let bytes = PyBytes::new(py, dict.as_bytes());
    Ok((bytes, PyArray1::from_vec(py, codes)))
}

#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub fn merge<'py>(
    py: Python<'py>,
    inputs: Vec<Bound<Dictionary>>,
    minus: Vec<Bound<Dictionary>>,
    intersect: bool,
    rules: Vec<(Option<String>, String)>,
    id_maps: bool,
    options: &Options,
    path: Option<PathBuf>,
) -> PyResult<(Built<'py>, Vec<Ids<'py>>)> {
    let owned = |dicts: Vec<Bound<Dictionary>>| {
        Vec::from_iter(dicts.iter().map(|dict| dict.get().0.clone()))
    };
    let (inputs, minus, options) = (owned(inputs), owned(minus), options.0.clone());
    let parsed = |(name, rule): (Option<String>, String)| Ok((name, choice(&rule)?));
    let rules: Vec<_> = rules.into_iter().map(parsed).collect::<PyResult<_>>()?;

    let (built, maps) = finish(py, path, move |stop| {
        let mut merge = Merge::new(&inputs).retain(|_, _, _| {
            stop.check();
            true
        });
        merge = minus.iter().fold(merge, Merge::minus);
        for (name, rule) in rules {
            merge = match name {
                Some(name) => merge.combine_column(name, rule),
                None => merge.combine(rule),
            };
        }
        if intersect {
            merge = merge.intersect();
        }
        let (builder, maps) = match id_maps {
            true => merge.run(options)?,
            false => (merge.into_builder(options)?, Vec::new()),
        };
        let listed =
            |map: &IdMap| Vec::from_iter(map.iter().map(|id| id.map_or(MISS, |id| id as i64)));
        Ok((builder, Vec::from_iter(maps.iter().map(listed))))
    })?;
    let maps = maps.into_iter().map(|map| PyArray1::from_vec(py, map));
    Ok((built, maps.collect()))
}

/// Writes the builder that `fill` returns to `path`, or else to bytes.
fn finish<T: Send + 'static>(
    py: Python<'_>,
    path: Option<PathBuf>,
    fill: impl FnOnce(&Stop) -> dictc::Result<(Builder, T)> + Send + 'static,
) -> PyResult<(Built<'_>, T)> {
    let write = |stop: &Stop, out: &mut dyn Write| {
        let (builder, rest) = fill(stop)?;
        stop.check();
        builder.write_to(out).map(|_| rest)
    };
    match path {
        Some(path) => Ok((None, write_file(py, &path, write)?)),
        None => {
            let (bytes, rest) = writing(py, Vec::new(), write)?;
            Ok((Some(PyBytes::new(py, &bytes)), rest.map_err(raise)?))
        }
    }
}

/// Replaces the file at `path` all at once, or not at all.
pub fn write_file<T: Send + 'static>(
    py: Python<'_>,
    path: &Path,
    write: impl FnOnce(&Stop, &mut dyn Write) -> dictc::Result<T> + Send + 'static,
) -> PyResult<T> {
    let at_path = |error| os_error(error, path);
    let (file, result) = writing(py, AtomicFile::create(path).map_err(at_path)?, write)?;
    let result = result.map_err(|error| match error {
        Error::Io(error) => at_path(error),
        _ => raise(error),
    })?;
    py.detach(|| file.commit()).map_err(at_path)?;
    Ok(result)
}
