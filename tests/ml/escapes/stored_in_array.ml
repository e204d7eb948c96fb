(* A local option is written to an array. *)
let fill slots n =
  let entry @ local = Some n in
  slots.(0) <- entry

let () =
  let slots = Array.make 2 None in
  fill slots (read_int ());
  print_int (Option.get slots.(0))
