(* An object of one round of a `for` loop is kept for the next. *)
let sum_of_steps n =
  let previous = ref (0, 0) and sum = ref 0 in
  for i = 1 to n do
    let current @ local = (i, i * i) in
    sum := !sum + snd current - snd !previous;
    previous := current
  done;
  !sum

let () = print_int (sum_of_steps (read_int ()))
