//! Random Hiko scripts that mix goto with throw, catch, finally and yield must print what a direct
//! interpretation prints, and so drop their values in the same order.

mod generate;
mod interpret;
mod spell;
mod tree;
mod unset;

use crate::batches;
use fastrand::Rng;
use rustward_tests::sandbox;

const BATCH: u64 = 40;
/// Each program runs this often, with other dice.
const RUNS: usize = 12;
/// Programs with shapes that are rare and have gone wrong. A change to `generate` changes them.
const TRICKY: [u64; 13] = [164, 173, 246, 281, 287, 326, 445, 481, 764, 939, 1241, 2659, 3749];

struct Sample {
    name: String,
    source: String,
    /// The lines of each run.
    wanted: Vec<Vec<String>>,
}

fn all_dice() -> [u64; RUNS] {
    let mut rng = Rng::with_seed(0);
    std::array::from_fn(|_| rng.u64(..))
}

fn batches_of_seeds() -> impl Iterator<Item = Vec<u64>> {
    let seeds = |batch| (batch * BATCH..(batch + 1) * BATCH).collect();
    (0..batches()).map(seeds).chain([TRICKY.to_vec()])
}

/// The programs that always end.
fn samples(seeds: &[u64]) -> Vec<Sample> {
    let sample = |seed| {
        let (name, program) = (format!("seed_{seed}"), generate::program(seed));
        let runs = all_dice().into_iter().map(|dice| interpret::run(&program, dice));
        let wanted = runs.collect::<Option<_>>()?;
        Some(Sample { source: spell::program(&name, &program), name, wanted })
    };
    seeds.iter().copied().filter_map(sample).collect()
}

fn check_batch(seeds: &[u64], mode: &str) {
    let samples = samples(seeds);
    assert!(samples.len() > seeds.len() / 2, "too many programs never end");
    let mut script = include_str!("prelude.hiko").to_owned();
    script.extend(samples.iter().map(|sample| sample.source.as_str()));
    script += &format!("let all_dice: [u64; {RUNS}] = {:?}\n", all_dice());
    script.extend(samples.iter().map(|sample| format!("run(run_{}, &all_dice)\n", sample.name)));

    let sandbox = sandbox!();
    sandbox.write("random.hiko", &script);
    let output = sandbox.rustward(&["run", "--goto", mode, "random.hiko"]).output();
    let mut runs = output.split_terminator("---\n");
    for Sample { source, wanted, .. } in samples {
        for (wanted, got) in wanted.iter().zip(runs.by_ref().chain(std::iter::repeat(""))) {
            assert_eq!(&got.lines().collect::<Vec<_>>(), wanted, "in\n{source}");
        }
    }
    assert_eq!(runs.next(), None);
}

#[test]
fn structured_code_follows_the_script() {
    batches_of_seeds().for_each(|seeds| check_batch(&seeds, "structured"));
}

#[test]
fn state_machines_follow_the_script() {
    batches_of_seeds().for_each(|seeds| check_batch(&seeds, "state-machine"));
}

#[test]
fn the_runs_end_in_every_way() {
    let runs =
        batches_of_seeds().flat_map(|seeds| samples(&seeds)).flat_map(|sample| sample.wanted);
    let lines: Vec<String> = runs.flatten().collect();
    for event in ["returned", "finished", "abandoned", "error", "caught", "trapped", "consume"] {
        assert!(lines.iter().any(|line| line.starts_with(event)), "nothing is {event}");
    }
}
