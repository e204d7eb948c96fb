(* One of the functions in a list keeps the local that all are given. *)
let saved = ref None
let actions = [ (fun pair -> print_int (fst pair)); (fun pair -> saved := Some pair) ]

let notify n =
  let local_ event = (n, n) in
  (List.nth actions n) event;
  n

let () =
  let n = notify (read_int ()) in
  match !saved with Some (a, _) -> print_int (a + n) | None -> ()
