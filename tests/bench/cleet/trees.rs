// Allocation, recursion and nil: complete binary trees, and a search tree.
use std::hint::black_box;

struct Tree {
    left: Option<Box<Tree>>,
    right: Option<Box<Tree>>,
    key: i64,
}

fn build(depth: i64) -> Option<Box<Tree>> {
    (depth > 0)
        .then(|| Box::new(Tree { key: depth, left: build(depth - 1), right: build(depth - 1) }))
}

fn total(tree: &Option<Box<Tree>>) -> i64 {
    tree.as_ref().map_or(0, |tree| tree.key + total(&tree.left) + total(&tree.right))
}

fn insert(mut place: &mut Option<Box<Tree>>, key: i64) {
    while let Some(tree) = place {
        place = if key < tree.key { &mut tree.left } else { &mut tree.right };
    }
    *place = Some(Box::new(Tree { key, left: None, right: None }));
}

fn main() {
    let sum: i64 = (0..150).map(|_| total(&build(black_box(16)))).sum();
    let (mut root, mut seed) = (None, 1i64);
    insert(&mut root, 500_000);
    for _ in 150..200_000 {
        seed = (seed * 1103515245 + 12345) & 2147483647;
        insert(&mut root, seed % 1_000_000);
    }
    println!("{sum} {}", total(&root));
}
