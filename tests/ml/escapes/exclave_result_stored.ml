(* The local result of a call is kept in a `ref`. *)
let best = ref (0, 0)
let split n = exclave_ stack_ (n / 10, n mod 10)
let remember n = best := split n
let () = remember (read_int ()); print_int (fst !best)
