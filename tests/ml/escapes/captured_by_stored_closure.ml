(* A callback that holds a local parameter is stored for later. *)
let hook = ref (fun () -> 0)
let defer (local_ pair) = hook := fun () -> fst pair + snd pair
let setup n = let local_ pair = (n, n) in defer pair; n

let () =
  let n = setup (read_int ()) in
  print_int (n + !hook ())
