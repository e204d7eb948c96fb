//! The collector at full size, the limits on memory, and the statistics.

use crate::Folder;
use crate::common::is_installed;

const LIST: &str = "variant list { empty, cons: <int, list> }
main: code{} mov r1, list.empty mov r2, 10000000 jmp build
build: code{r1: list, r2: int}
    new r3, <int, int, int> {0, 0, 0}
    new r1, list.cons {r2, r1} sub r2, r2, 1 bgt r2, build
    mov r3, r1 mov r1, 0 jmp sum
sum: code{r1: int, r3: list}
    switch r3, r3 { empty: done, cons: more }
more: ld r2, r3(0) add r1, r1, r2 ld r3, r3(1) jmp sum
done: halt [int]";

#[test]
fn two_gigabytes_of_garbage_take_little_memory() {
    let program = "main: code{} mov r1, 120000 jmp again
        again: code{r1: int} new r2, <int> {r1} new r3, array(<int>) [100, r2] new r3, array(<int>) [2000, r2]
        sub r1, r1, 1 bgt r1, again halt [ns]";
    let folder = Folder::with(&[("a.stal", program)]);
    folder.fails("stal build a.stal && stal run --stats a.stal", 0, &["heap bytes:       2018880000"]);
    if is_installed("/usr/bin/time") {
        let peak_kibibytes = |command: &str| {
            folder.ok(&format!("/usr/bin/time -f %M {command} 2>&1")).trim().parse::<u64>().unwrap()
        };
        assert!(peak_kibibytes("./a") < 64 << 10);
        assert!(peak_kibibytes("\"$STAL\" run --emu a.stal") < 256 << 10);
    }
}

#[test]
fn a_list_of_ten_million_cells_survives() {
    let folder = Folder::with(&[("a.stal", LIST)]);
    for machine in ["", "--emu"] {
        let ran =
            folder.fails(&format!("stal run --stats {machine} a.stal"), 0, &["heap objects:     20000000"]);
        assert!(ran.out == "50000005000000\n" && !ran.err.contains("collections:      0"), "{ran:?}");
    }
}

#[test]
fn the_heap_and_the_stack_can_be_set() {
    let deep = "main: code{sp: nil} salloc 200000 sst sp(0), 1 halt [ns]";
    let folder = Folder::with(&[("list.stal", LIST), ("deep.stal", deep)]);
    for run in ["stal run", "stal run --emu", "stal run --cross-check"] {
        folder.fails(&format!("{run} --heap 4M list.stal"), 70, &["trap: out of memory"]);
        folder.fails(&format!("STAL_HEAP=4M {run} list.stal"), 70, &["trap: out of memory"]);
        folder.fails(&format!("{run} --stack 1M deep.stal"), 70, &["trap: stack overflow"]);
        folder.ok(&format!("STAL_STACK=2M {run} deep.stal"));
        folder.fails(&format!("STAL_STACK=lots {run} deep.stal"), 2, &["STAL_STACK must be"]);
    }
}

#[test]
fn both_machines_count_alike() {
    let program = "variant v { a: <int>, b: <> }
        leaf: code[s: stack]{sp: code{sp: s} :: s} ret
        main: code{sp: nil} mov r2, 9 new r1, v.a {1} new r1, bytes [r2, 0] malloc r1[]
        push 1 snew [x, r1], <int, int> {1, 2} snew [y, r1], array(int) [r2, 0] call leaf halt [ns]";
    let folder = Folder::with(&[("a.stal", program)]);
    let expected = "heap bytes:       48\nheap objects:     3\nstack bytes:      96\nstack objects:    2\ncollections:      3\npeak stack bytes: 112\n";
    for machine in ["", "--emu"] {
        assert_eq!(folder.sh(&format!("stal run --stats --gc-stress {machine} a.stal")).err, expected);
    }
}
