// Arrays of numbers, in variables and in fields: a sieve, a quicksort and a matrix product.
use std::hint::black_box;

fn sort(items: &mut [i64], low: i64, high: i64) {
    if low >= high {
        return;
    }
    let pivot = items[((low + high) / 2) as usize];
    let (mut i, mut j) = (low, high);
    while i <= j {
        while items[i as usize] < pivot {
            i += 1;
        }
        while items[j as usize] > pivot {
            j -= 1;
        }
        if i <= j {
            items.swap(i as usize, j as usize);
            i += 1;
            j -= 1;
        }
    }
    sort(items, low, j);
    sort(items, i, high);
}

fn count_primes(limit: usize) -> usize {
    let mut crossed = vec![false; limit];
    let mut count = 0;
    for n in 2..limit {
        if !crossed[n] {
            count += 1;
            (n * n..limit).step_by(n).for_each(|multiple| crossed[multiple] = true);
        }
    }
    count
}

fn square_sum(size: usize) -> f64 {
    let row = |i| (0..size).map(|j| ((i + 2 * j) % 7) as f64).collect();
    let matrix: Vec<Vec<f64>> = (0..size).map(row).collect();
    let mut sum = 0.0;
    for i in 0..size {
        for j in 0..size {
            for k in 0..size {
                sum += matrix[i][k] * matrix[k][j];
            }
        }
    }
    sum
}

fn main() {
    let (mut items, mut seed) = (Vec::new(), 3i64);
    while items.len() < 2_000_000 {
        seed = (seed * 1103515245 + 12345) & 2147483647;
        items.push(seed);
    }
    sort(&mut items, 0, 1_999_999);
    let (primes, sum) = (count_primes(black_box(20_000_000)), square_sum(black_box(500)));
    println!("{primes} {} {sum:?}", items[1_000_000]);
}
