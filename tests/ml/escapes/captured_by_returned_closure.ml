(* A closure that is returned holds a local `ref`. *)
let counter start =
  let count @ local = ref start in
  let current () = !count in
  (start, current)

let () =
  let _, current = counter (read_int ()) in
  print_int (current ())
