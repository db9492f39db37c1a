//! The package against truth tables.

use itertools::Itertools;
use quickcheck::Gen;

use super::{Bdd, Edge, Manager};
use crate::support::budget::Budget;
use crate::trusted::formula::random::below;

const VARIABLES: u32 = 6;

/// Bit `row` is the value where variable `v` is bit `v - 1` of `row`.
fn table(manager: &Manager, f: &Bdd) -> u64 {
    let value = |row: u32| {
        let mut edge = f.edge;
        while edge.node() != 0 {
            let variable = manager.node(edge).variable;
            let (low, high) = manager.cofactors(edge, variable);
            edge = if row >> (variable - 1) & 1 == 1 { high } else { low };
        }
        edge == Edge::TRUE
    };
    (0..64).map(|row| u64::from(value(row)) << row).sum()
}

fn exists(table: u64, variable: u32) -> u64 {
    (0..64).map(|row| ((table >> row | table >> (row ^ 1 << (variable - 1))) & 1) << row).sum()
}

#[test]
fn operations_agree_with_truth_tables_through_collection_and_sifting() {
    let random = &mut Gen::from_size_and_seed(10, 1);
    let mut manager = Manager::new(vec![3..5, 1..2, 5..7, 2..3], &Budget::unlimited());
    let mut pool = (1..=VARIABLES).map(|variable| manager.cube([(variable, true)])).collect_vec();
    let mut orders = Vec::new();
    for round in 0..3000 {
        let [f, g, h] =
            [(); 3].map(|()| pool[below(random, pool.len())].complement_if(below(random, 2) == 1));
        let [a, b, c] = [&f, &g, &h].map(|f| table(&manager, f));
        let variable = 1 + below(random, VARIABLES as usize) as u32;
        let (result, expected) = match below(random, 4) {
            0 => {
                let cube = manager.cube([(variable, true), (variable % VARIABLES + 1, true)]);
                (manager.and_exists(&f, &g, &cube), exists(exists(a & b, variable), variable % VARIABLES + 1))
            }
            1 => {
                let snapshot = manager.snapshot(&f);
                let heaviest = (0..64).rfind(|row| a >> row & 1 == 1).unwrap_or(0);
                assert_eq!(snapshot.heaviest(63, |variable| 1 << (variable - 1)), heaviest);
                let reversed = (0..64).map(|row: u32| (a >> (row.reverse_bits() >> 26) & 1) << row).sum();
                (manager.restore(&snapshot, |variable| Some(VARIABLES + 1 - variable)), reversed)
            }
            _ => (manager.ite(&f, &g, &h), a & b | !a & c),
        };
        let result = result.unwrap();
        assert_eq!(table(&manager, &result), expected);
        assert!(pool.iter().all(|f| (f.edge == result.edge) == (table(&manager, f) == expected)));
        if result.edge.node() != 0 {
            pool.push(result);
        }
        if round % 50 == 49 {
            pool.drain(VARIABLES as usize..pool.len().saturating_sub(4).max(VARIABLES as usize));
            let before = pool.iter().map(|f| table(&manager, f)).collect_vec();
            drop((f, g, h));
            manager.tidy(true).unwrap();
            assert_eq!(pool.iter().map(|f| table(&manager, f)).collect_vec(), before);
            assert_eq!(manager.size(), 1 + manager.nodes_below(pool.iter().map(|f| f.edge)).len());
            orders.push(manager.blocks().to_vec());
        }
    }
    assert!(!orders.iter().all_equal());
}

#[test]
fn sifting_interleaves_two_words_that_are_compared() {
    let mut manager =
        Manager::new((1..=40).map(|variable| variable..variable + 1).collect(), &Budget::unlimited());
    let mut equal = Bdd::TRUE;
    for bit in 1..=20 {
        let [a, b] = [bit, bit + 20].map(|variable| manager.cube([(variable, true)]));
        let same = manager.ite(&a, &b, &!&b).unwrap();
        equal = manager.and(&equal, &same).unwrap();
    }
    assert!(manager.support(&equal).1 < 20_000, "the order as given takes three million nodes");
}
