(* A partial application holds its local argument, so it cannot be stored. *)
let pending = ref (fun n -> n)
let offset (origin @ local) n = fst origin + n

let prepare x =
  let origin @ local = (x, x) in
  pending := offset origin

let () = prepare (read_int ()); print_int (!pending 1)
