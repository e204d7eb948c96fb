(* The rest of an arrow after a local parameter is local too. *)
let pending = ref (fun n -> n)

let prepare (f : local_ int list -> int -> int) x =
  let local_ items = [ x; x ] in
  pending := f items

let () =
  prepare (fun items n -> List.length items + n) (read_int ());
  print_int (!pending 1)
