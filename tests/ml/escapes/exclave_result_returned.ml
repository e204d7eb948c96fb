(* A local result is passed on by a function that has no `exclave` of its own. *)
let split n = exclave (let digits @ local = (n / 10, n mod 10) in digits)

let noisy_split n =
  let digits = split n in
  print_int (fst digits);
  digits

let () = print_int (snd (noisy_split (read_int ())))
