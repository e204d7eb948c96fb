//! Objects, linkers and the link check.

use object::{Object, ObjectSymbol};

use crate::common::is_installed;
use crate::{FACTORIAL, Folder};

const TYPES: &str = "variant shape { dot, square: <side> }\ntype side = int\ntype measure = code[s: stack]{r1: shape, sp: code{r1: int, sp: s} :: s}\n";
const LIBRARY: &str = "export area
area: code[s: stack]{r1: shape, sp: code{r1: int, sp: s} :: s}
    switch r1, r1 { dot: none, square: some }
none: mov r1, 0 ret
some: ld r1, r1(0) mul r1, r1, r1 ret\n";
const USER: &str =
    "import area: measure\nmain: code{sp: nil} new r1, shape.square {7} call area halt [int]\n";

fn modules() -> Folder {
    Folder::with(&[("lib.stal", &format!("{TYPES}{LIBRARY}")), ("user.stal", &format!("{TYPES}{USER}"))])
}

#[test]
fn an_object_links_with_plain_cc_and_is_the_same_twice() {
    let folder = Folder::with(&[("a.stal", FACTORIAL)]);
    folder.ok(
        "stal asm a.stal && stal asm ./a.stal -o again.o && cmp a.o again.o && stal runtime -o libstal_rt.a",
    );
    let others = [
        ("ld.lld", "-pie -fuse-ld=lld"),
        ("ld.lld", "-static -fuse-ld=lld"),
        ("ld.lld", "-pie -fuse-ld=lld -Wl,--gc-sections"),
        ("mold", "-pie -fuse-ld=mold -Wl,--gc-sections"),
        ("mold", "-pie -fuse-ld=mold"),
        ("mold", "-static -fuse-ld=mold"),
    ]
    .into_iter()
    .filter(|(tool, _)| is_installed(tool));
    for flags in ["-pie", "-no-pie", "-static", "-static-pie", "-pie -Wl,--gc-sections"]
        .into_iter()
        .chain(others.map(|(_, flags)| flags))
    {
        assert_eq!(
            folder.ok(&format!("cc {flags} -Wl,--fatal-warnings a.o libstal_rt.a && ./a.out")),
            "720\n"
        );
        assert!(folder.ok("readelf -lW a.out | grep GNU_STACK").contains(" RW "));
    }
    let bytes = folder.read("a.o");
    let object = object::read::elf::ElfFile64::<object::LittleEndian>::parse(&bytes[..]).unwrap();
    assert!(object.symbol_by_name("stal.main").unwrap().size() > 0);
}

#[test]
fn bheap_tells_static_data_from_the_stack_wherever_the_program_is_mapped() {
    let program =
        "cell: data <int> {1}\nmain: code{sp: nil} mov r1, cell bheap r1, r1, static trap \"static\"
        static: new r1, <int> {1} bheap r1, r1, heap trap \"heap\"
        heap: snew [s, r1], <int> {1} bheap r1, r1, stack mov r1, 1 halt [int]
        stack: trap \"stack\"";
    let folder = Folder::with(&[("a.stal", program)]);
    folder.ok("stal asm a.stal && stal runtime");
    for flags in ["-pie", "-no-pie", "-static", "-static-pie"] {
        assert_eq!(folder.ok(&format!("cc {flags} a.o libstal_rt.a && ./a.out")), "1\n");
    }
    assert_eq!(folder.ok("cc -shared a.o libstal_rt.a -o liba.so && cc ./liba.so && ./a.out"), "1\n");
}

#[test]
fn sources_objects_and_archives_link() {
    let folder = modules();
    folder.write("idle.stal", "import absent: int\n");
    folder.ok("stal asm lib.stal && stal asm user.stal && stal asm idle.stal && ar rcs lib.a idle.o lib.o && ld -r lib.o user.o -o both.o");
    for files in [
        "user.stal lib.stal",
        "--emu user.stal lib.stal",
        "lib.o user.stal",
        "user.o lib.o",
        "lib.a user.o",
        "both.o",
    ] {
        assert_eq!(folder.ok(&format!("stal run {files}")), "49\n");
    }
    folder.ok("stal check --link user.stal lib.a");
    folder.fails("stal run --stats user.o lib.o", 2, &["needs STAL source"]);
    folder.fails("stal run --emu user.stal lib.o", 2, &["only STAL source"]);
}

#[test]
fn link_faults_name_both_files() {
    let folder = modules();
    let faults = [
        (format!("{TYPES}{}", LIBRARY.replace("export area", "")), "E0501"),
        ("export area\narea: data <int> {1}".into(), "E0503"),
        (format!("{}{LIBRARY}", TYPES.replace("dot, square: <side>", "square: <side>, dot")), "E0504"),
        (format!("{}{LIBRARY}", TYPES.replace("<side>", "<side, side>")), "E0504"),
        (format!("{TYPES}{LIBRARY}main: code{{}} halt [ns]"), "E0502"),
    ];
    for (library, code) in faults {
        folder.write("bad.stal", library);
        folder.ok("stal asm bad.stal");
        for (command, file) in
            [("check --link", "bad.stal"), ("run --emu", "bad.stal"), ("build", "bad.o"), ("run", "bad.o")]
        {
            folder.fails(&format!("stal {command} user.stal {file}"), 1, &[code, "user.stal", file]);
        }
    }
    folder.fails(
        "stal asm lib.stal && stal check --link user.stal lib.stal lib.o",
        1,
        &["E0502", "lib.stal", "lib.o"],
    );
    folder.fails(
        "ar rcs two.a lib.o && cp lib.o twin.o && ar rs two.a twin.o && stal build user.stal two.a",
        1,
        &["E0502", "two.a(twin.o)"],
    );
}

#[test]
fn variants_inside_variants_must_be_alike() {
    let types =
        |field: &str| format!("variant outer {{ wrap: <inner> }}\nvariant inner {{ cell: <{field}> }}\n");
    let exporter = types("int") + "export all\nall: data array(outer) {}";
    let folder =
        Folder::with(&[("a.stal", &exporter), ("b.stal", &(types("bytes") + "import all: array(outer)"))]);
    folder.fails("stal asm a.stal && stal check --link a.o b.stal", 1, &["E0504", "`inner`"]);
}

#[test]
fn damaged_and_newer_objects_are_refused() {
    let folder = modules();
    folder.ok("stal asm lib.stal");
    let mut bytes = folder.read("lib.o");
    folder.write("cut.o", &bytes[..bytes.len() / 2]);
    folder.fails("stal run user.stal cut.o", 1, &["E0505", "cut.o"]);
    folder.fails(
        "objcopy -R .stal.interface lib.o bare.o && stal run user.stal bare.o",
        1,
        &["E0505", "removed"],
    );
    let version = bytes.windows(5).position(|window| window == b"STAL\x01").unwrap() + 4;
    bytes[version] = 200;
    folder.write("new.o", bytes);
    folder.fails("stal run user.stal new.o", 1, &["E0505", "version 200"]);
}

#[test]
fn trust_in_c_can_be_refused() {
    let export = "cexport mmap = f: ()\nf: code[s: stack]{sp: code{sp: s} :: s} ret\n";
    let folder = Folder::with(&[
        ("a.stal", "extern labs: (int) -> int\nmain: code{} ccall r1, labs(-3) halt [int]"),
        ("b.stal", export),
    ]);
    assert_eq!(folder.ok("stal check a.stal b.stal && stal asm a.stal && stal run a.stal"), "3\n");
    for file in ["a.stal", "a.o", "b.stal"] {
        folder.fails(&format!("stal check --no-extern {file}"), 1, &["E0506"]);
    }
    folder.fails("stal run --emu a.stal", 2, &["E0509", "cannot run the `extern` `labs`"]);
    for command in ["build", "check --link"] {
        folder.fails(&format!("stal {command} a.stal b.stal"), 1, &["E0507", "mmap"]);
    }
}

#[test]
fn an_extern_takes_any_number_of_arguments() {
    let (types, values) =
        ("int, float, ".repeat(500), (1..=500).map(|n| format!("{n}, {n}.5, ")).collect::<String>());
    let program = format!(
        "extern total: (int, {types}) -> int\nmain: code{{}} ccall r1, total(500, {values}) halt [int]"
    );
    let c = "#include <stdarg.h>
        long total(long count, ...) {
            va_list rest; va_start(rest, count);
            double sum = 0;
            for (long n = 1; n <= count; n++) { sum += n * va_arg(rest, long); sum += va_arg(rest, double); }
            return sum;
        }";
    let expected: i64 = (1..=500).map(|n| n * n + n).sum::<i64>() + 250;
    assert_eq!(
        Folder::with(&[("a.stal", &program), ("total.c", c)]).ok("stal run a.stal total.c"),
        format!("{expected}\n")
    );
}

#[test]
fn seventy_thousand_exports_link() {
    const COUNT: usize = 70_000;
    let each = |line: fn(usize) -> String| (0..COUNT).map(line).collect::<String>();
    let ty = "type step = code[s: stack]{r1: int, sp: code{r1: int, sp: s} :: s}\n";
    let library = each(|n| {
        format!(
            "export s{n} s{n}: code[s: stack]{{r1: int, sp: code{{r1: int, sp: s}} :: s}} add r1, r1, {n} ret\n"
        )
    });
    let (imports, calls) = (each(|n| format!("import s{n}: step\n")), each(|n| format!("call s{n}\n")));
    let folder = Folder::with(&[
        ("lib.stal", &library),
        ("user.stal", &format!("{ty}{imports}main: code{{sp: nil}} mov r1, 0 {calls} halt [int]")),
    ]);
    folder.ok("stal asm lib.stal && stal asm user.stal && stal check --link lib.o user.o && stal runtime");
    for (_, linker) in [("ld", "bfd"), ("ld.lld", "lld"), ("mold", "mold")]
        .into_iter()
        .filter(|(tool, _)| is_installed(tool))
    {
        let sum = folder.ok(&format!("cc -fuse-ld={linker} user.o lib.o libstal_rt.a && ./a.out"));
        assert_eq!(sum, format!("{}\n", COUNT * (COUNT - 1) / 2));
    }
}

/// `library.o` must never be made again: it stands for the objects that users have stored.
#[test]
fn an_object_of_format_version_1_still_links() {
    let folder = Folder::with(&[("user.stal", include_str!("../stored/1/user.stal"))]);
    folder.write("library.o", include_bytes!("../stored/1/library.o"));
    for flags in ["", "--gc-stress"] {
        let ran = folder.fails(
            &format!("stal run {flags} user.stal library.o"),
            70,
            &["trap: index out of bounds"],
        );
        assert_eq!(ran.out, "5050 12.50 7 9 ok 1 42\n");
    }

    folder.write("changed.stal", "variant shape { square: <float>, dot } import total: code{r1: shape}");
    folder.fails("stal check --link changed.stal library.o", 1, &["E0503"]);
}
