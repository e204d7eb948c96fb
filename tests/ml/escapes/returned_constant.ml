(* A promise holds even for a list of constants. *)
let primes () =
  let small @ local = [ 2; 3; 5 ] in
  small

let () = print_int (List.length (primes ()))
