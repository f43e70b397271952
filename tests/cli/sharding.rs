//! Workers in separate processes build a dictionary each, and a merge gives global IDs.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Child, Command};

use dictc::Dictionary;

const WORKERS: usize = 4;

fn start(folder: &Path, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dictc"));
    command.current_dir(folder).args(arguments.split(' '));
    command
        .stderr(std::process::Stdio::piped())
        .spawn()
        .unwrap()
}

fn finish(process: Child) {
    let output = process.wait_with_output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

#[test]
fn id_maps_turn_each_workers_ids_into_global_ones() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let mut rng = fastrand::Rng::with_seed(7);
    // Overlapping, unsorted and with repeats, as the words of each worker's documents are.
    let shards: [Vec<String>; WORKERS] =
        std::array::from_fn(|_| (0..2000).map(|_| format!("w{}", rng.u32(..5000))).collect());

    let start_worker = |worker: usize| {
        std::fs::write(
            folder.join(format!("{worker}.txt")),
            shards[worker].join("\n"),
        )
        .unwrap();
        let layout = ["front", "louds"][worker % 2];
        start(
            folder,
            &format!("build {worker}.txt -o {worker}.dictc --layout {layout}"),
        )
    };
    let workers: [Child; WORKERS] = std::array::from_fn(start_worker);
    workers.into_iter().for_each(finish);
    // Two levels, as when there are too many shards for one merge.
    finish(start(
        folder,
        "merge 0.dictc 1.dictc -o left.dictc --id-maps left",
    ));
    finish(start(
        folder,
        "merge left.dictc 2.dictc 3.dictc -o all.dictc --id-maps all",
    ));

    let id_map = |path: &str| -> Vec<usize> {
        let lines = std::fs::read_to_string(folder.join(path)).unwrap();
        lines.lines().map(|line| line.parse().unwrap()).collect()
    };
    let left_to_all = id_map("all/0.txt");
    let through_left = |path| id_map(path).iter().map(|&id| left_to_all[id]).collect();
    let to_global: [Vec<usize>; WORKERS] = [
        through_left("left/0.txt"),
        through_left("left/1.txt"),
        id_map("all/1.txt"),
        id_map("all/2.txt"),
    ];

    let vocabulary = Vec::from_iter(BTreeSet::from_iter(shards.iter().flatten()));
    let global = Dictionary::open(folder.join("all.dictc")).unwrap();
    assert_eq!(global.len(), vocabulary.len() as u64);
    for (worker, words) in shards.iter().enumerate() {
        let local = Dictionary::open(folder.join(format!("{worker}.dictc"))).unwrap();
        assert_eq!(to_global[worker].len() as u64, local.len());
        for word in words {
            let id = to_global[worker][local.id(word).unwrap() as usize];
            assert_eq!(vocabulary[id], word);
            assert_eq!(global.id(word), Some(id as u64));
        }
    }
}
