(* Guards do not count towards covering a type. *)
let sign = function n when n < 0 -> "minus" | n when n >= 0 -> "plus"
let () = print_endline (sign (-2)); print_endline (sign 2)
