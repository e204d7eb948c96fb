(* A match lacks a constructor that never comes. *)
type light = Red | Amber | Green

let wait = function Red -> 30 | Green -> 0
let () = print_int (wait Red + wait Green); print_newline ()
