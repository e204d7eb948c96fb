(* A list is grown on the stack by a `while` loop, whose body is a region. *)
let count_digits n =
  let rest = ref n and digits = ref [] in
  while !rest > 0 do
    digits := stack_ ((!rest mod 10) :: !digits);
    rest := !rest / 10
  done;
  List.length !digits

let () = print_int (count_digits (read_int ()))
