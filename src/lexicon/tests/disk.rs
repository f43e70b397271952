//! A model of what a disk keeps: it can fail any step, and throw away what was never synced.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::lexicon::folder::Step;

/// A file's number stays with it through a rename.
type Names = BTreeMap<OsString, usize>;
type Observer = Box<dyn FnMut(&Disk)>;

#[derive(Default)]
pub(super) struct Disk {
    folder: PathBuf,
    names: Names,
    synced_names: Names,
    /// Each file's bytes at its last sync.
    synced: Vec<Vec<u8>>,
    pub(super) steps: Vec<Step>,
    /// The indexes of the steps that fail.
    pub(super) failing: std::ops::Range<usize>,
    /// Runs before each step, whose own steps are neither counted nor failed.
    pub(super) observer: Option<Observer>,
}

thread_local! {
    static DISK: RefCell<Option<Disk>> = const { RefCell::new(None) };
}

/// Stands in for the real `step`. It skips the syncs themselves, which only take time.
pub(in crate::lexicon) fn step<T: Outcome>(
    step: Step,
    path: &Path,
    act: impl FnOnce() -> io::Result<T>,
) -> io::Result<T> {
    let act = || match step {
        Step::Sync | Step::SyncFolder => Ok(T::of_sync()),
        _ => act(),
    };
    let Some(mut disk) = DISK.take() else {
        return act();
    };
    if let Some(mut observer) = disk.observer.take() {
        observer(&disk);
        disk.observer = Some(observer);
    }
    let outcome = match disk.failing.contains(&disk.steps.len()) {
        true => Err(io::Error::other("injected")),
        false => act().inspect(|_| disk.record(step, path)),
    };
    disk.steps.push(step);
    DISK.set(Some(disk));
    outcome
}

pub(in crate::lexicon) trait Outcome: Sized {
    fn of_sync() -> Self {
        unreachable!("a sync returns nothing")
    }
}

impl Outcome for () {
    fn of_sync() {}
}

impl Outcome for usize {}
impl Outcome for fs::File {}

impl Disk {
    /// For a folder that has no files yet.
    pub(super) fn new(folder: &Path) -> Self {
        let folder = folder.to_owned();
        Self {
            folder,
            ..Self::default()
        }
    }

    /// Runs `work` on this disk.
    pub(super) fn run<T>(&mut self, work: impl FnOnce() -> T) -> T {
        DISK.set(Some(std::mem::take(self)));
        let result = work();
        *self = DISK.take().unwrap();
        result
    }

    fn record(&mut self, step: Step, path: &Path) {
        let name = path.file_name().unwrap_or_default().to_owned();
        match step {
            Step::Create if !self.names.contains_key(&name) => {
                self.names.insert(name, self.synced.len());
                self.synced.push(Vec::new());
            }
            Step::Sync => self.synced[self.names[&name]] = fs::read(path).unwrap(),
            Step::Rename => {
                let file = self.names.remove(&name).unwrap();
                self.names.insert("lexicon.manifest".into(), file);
            }
            Step::Remove => _ = self.names.remove(&name),
            Step::SyncFolder if path == self.folder => self.synced_names = self.names.clone(),
            _ => {}
        }
    }

    /// Writes to `target` what a loss of power might leave: all that was synced, and with `luck`
    /// some of the rest. A sector is written whole or not at all.
    pub(super) fn lose_power(&self, target: &Path, mut luck: impl FnMut() -> bool) {
        const SECTOR: usize = 512;
        fs::create_dir(target).unwrap();
        fs::write(target.join("lexicon.lock"), []).unwrap();
        let mut names = self.synced_names.clone();
        for (name, &file) in &self.names {
            if names.get(name) != Some(&file) && luck() {
                names.retain(|_, other| *other != file);
                names.insert(name.clone(), file);
            }
        }
        let is_removed = |file| !self.names.values().any(|&other| other == file);
        names.retain(|name, file| self.names.contains_key(name) || !is_removed(*file) || !luck());
        for (name, file) in names {
            let mut bytes = self.synced[file].clone();
            if let Some((now, _)) = self.names.iter().find(|(_, other)| **other == file) {
                let latest = fs::read(self.folder.join(now)).unwrap();
                if luck() {
                    bytes.resize(latest.len(), 0);
                }
                for (old, new) in bytes.chunks_mut(SECTOR).zip(latest.chunks(SECTOR)) {
                    let len = if luck() { old.len().min(new.len()) } else { 0 };
                    old[..len].copy_from_slice(&new[..len]);
                }
            }
            fs::write(target.join(name), bytes).unwrap();
        }
    }
}
