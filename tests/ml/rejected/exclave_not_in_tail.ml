(* An `exclave` is not in tail position. *)
let sum n =
  let pair = exclave (n, n) in
  fst pair + snd pair
