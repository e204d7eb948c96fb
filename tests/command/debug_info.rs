//! `-g`, as `gdb`, `addr2line` and the linkers see it.

use crate::common::is_installed;
use crate::{FACTORIAL, Folder};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples");

/// The frames and the source lines that gdb shows, without addresses.
fn gdb(folder: &Folder, commands: &[&str]) -> Vec<String> {
    folder.write("commands", commands.join("\n"));
    let shown = folder.ok("gdb -nx -q -batch -x commands ./a 2>&1");
    let lines =
        shown.lines().filter(|line| line.starts_with(|first: char| first == '#' || first.is_ascii_digit()));
    lines
        .map(|line| {
            line.split_whitespace()
                .filter(|word| !word.starts_with("0x") && *word != "in")
                .collect::<Vec<_>>()
                .join(" ")
        })
        .collect()
}

#[test]
fn gdb_breaks_on_a_line_steps_by_lines_and_shows_the_callers() {
    if !is_installed("gdb") {
        return;
    }
    let folder = Folder::with(&[("a.stal", FACTORIAL), ("b.ml", crate::locations::ML)]);
    folder.ok("stal build -g a.stal");
    let expected = [
        "27 sst sp(0), r1",
        "27 sst sp(0), r1",
        "28 sst sp(1), ra",
        "#0 recurse () at a.stal:28",
        "#1 recurse () at a.stal:31",
        "#2 main () at a.stal:15",
    ];
    assert_eq!(gdb(&folder, &["break a.stal:27", "run", "continue", "step", "bt"]), expected);

    assert_eq!(gdb(&folder, &["break main", "run", "next"]), ["12 main: code{sp: nil}", "13 mov r1, 6"]);

    folder.ok(&format!("stal build -g '{SAMPLES}/core/exceptions.stal' -o a"));
    let frames = gdb(&folder, &["break retry", "run", "next 4", "bt"]);
    assert!(frames.last().unwrap().starts_with("#1 main ()"), "{frames:?}");

    folder.ok("stal build -g b.ml -o a");
    let expected = [
        "8 print_int (sum 3);",
        "2 if n = 0 then",
        "5 n + sum (n - 1)",
        "3 0",
        "#0 sum () at b.ml:3",
        "#1 sum () at b.ml:5",
        "#2 sum () at b.ml:5",
        "#3 sum () at b.ml:5",
        "#4 toplevel () at b.ml:8",
        "#5 main ()",
    ];
    assert_eq!(
        gdb(&folder, &["break b.ml:8", "run", "step", "next", "break b.ml:3", "continue", "bt"]),
        expected
    );
}

/// Steps by machine instructions, and prints each function that it is in with the outermost that a backtrace finds.
const WALK: &str = "break main
run > /dev/null
python
for _ in range(1500):
    if not gdb.selected_inferior().pid:
        break
    frame = outermost = gdb.newest_frame()
    place = gdb.execute('info symbol $pc', to_string=True)
    if place.startswith('stal_rt_halt') or place.startswith('stal_rt_exit'):
        break
    while outermost.older():
        outermost = outermost.older()
    if place.startswith(('stal.', 'stal[', 'set_')):
        print('#', frame.name(), outermost.name())
    is_over = 'call' in (code := gdb.execute('x/i $pc', to_string=True)) and ('stal_rt_' in code or '@plt' in code)
    gdb.execute('nexti' if is_over else 'stepi', to_string=True)
end";

#[test]
fn a_backtrace_gets_to_main_from_every_machine_instruction() {
    if !is_installed("gdb") {
        return;
    }
    // In this sample `main` allocates, on a slow path of its own, and goes on in another block.
    let is_in_main = |stop: &str| ["stal.$cold0 stal.$cold0", "finish finish"].contains(&stop);
    for files in [
        "programs/sort.stal",
        "ml/closure_capture.ml",
        "programs/c-host/sorted-set.stal programs/c-host/host.c",
        "core/callee-save.stal",
    ] {
        let folder = Folder::with(&[]);
        folder.ok(&format!("out=$PWD/a; cd '{SAMPLES}' && stal build -g {files} -o \"$out\""));
        folder.write("commands", WALK);
        let shown = folder.ok("gdb -nx -q -batch -x commands ./a 2>&1");
        let stops: Vec<&str> = shown.lines().filter_map(|line| line.strip_prefix("# ")).collect();
        let lost: Vec<_> = stops
            .iter()
            .filter(|stop| !(stop.ends_with(" main") || files.starts_with("core") && is_in_main(stop)))
            .collect();
        assert!(stops.len() > 20 && lost.is_empty(), "{files}: {} stops, {lost:?}", stops.len());
    }
}

#[test]
fn the_code_is_the_same_and_every_linker_keeps_the_lines() {
    let text = "main: code{}\n mov r1, 1\n #loc \"\" 4\n #loc \"z\\0.x\" 5\n jmp `a b`\n`a b`: code{r1: int}\n #loc \"dir/b.x\" 9 2\n halt [int]\n";
    let folder = Folder::with(&[("a.stal", text)]);
    folder.ok("stal asm a.stal -o plain.o && stal asm -g a.stal && stal asm -g --listing a.stal -o a.s && as a.s -o as.o && stal runtime");
    folder.ok("for o in plain a; do objcopy -O binary -j .text $o.o $o.text; done; cmp plain.text a.text");
    let linkers = [("ld", "bfd"), ("ld.lld", "lld"), ("mold", "mold")]
        .into_iter()
        .filter(|(tool, _)| is_installed(tool));
    for (object, linker) in linkers.map(|(_, name)| ("a.o", name)).chain([("as.o", "bfd")]) {
        assert_eq!(
            folder.ok(&format!("cc -fuse-ld={linker} -Wl,--fatal-warnings {object} libstal_rt.a && ./a.out")),
            "1\n"
        );
        let places = folder.ok(
            "nm a.out | awk '/ stal\\.[am]/ { print $1 }' | addr2line -f -e a.out | sed \"s|$(pwd -P)/||\"",
        );
        assert_eq!(places, "a b\ndir/b.x:9\nmain\na.stal:2\n", "{object} {linker}");
        assert!(
            folder.ok("readelf --debug-dump=frames,info,rawline a.out").contains("DW_CFA_undefined: r16")
        );
    }
}
