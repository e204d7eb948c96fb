(* A function that keeps its argument is given for an arrow with a local parameter. *)
let seen = ref []

let offer (consume : int list @ local -> unit) n =
  let items @ local = [ n; n ] in
  consume items;
  n

let () =
  let n = offer (fun items -> seen := items) (read_int ()) in
  print_int (n + List.length !seen)
