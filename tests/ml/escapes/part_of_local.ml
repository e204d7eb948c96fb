(* Locality is deep: the tail of a local list is local. *)
let rest = ref []
let behead (items @ local) = match items with [] -> () | _ :: tail -> rest := tail
let run n = behead (stack_ [ n; n + 1; n + 2 ]); n

let () =
  let n = run (read_int ()) in
  print_int (n + List.length !rest)
