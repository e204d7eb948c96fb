(* An arrow with no modes takes a global, so it may keep its argument. *)
let seen = ref []

let offer (consume : int list -> unit) n =
  let items @ local = [ n; n ] in
  consume items;
  n

let () =
  let n = offer (fun items -> seen := items) (read_int ()) in
  print_int (n + List.length !seen)
