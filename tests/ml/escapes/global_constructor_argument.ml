(* A local goes into a `global_` argument of a constructor. *)
type 'a lasting = Lasting of global_ 'a

let launder n =
  let local_ pair = (n, n + 1) in
  match Lasting pair with Lasting same -> same

let () = print_int (fst (launder (read_int ())))
