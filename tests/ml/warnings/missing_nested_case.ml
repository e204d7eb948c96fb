(* A nested case is missing, and its `Match_failure` is caught. *)
let first = function [] -> 0 | Some n :: _ -> n
let show items = print_endline (try string_of_int (first items) with Match_failure _ -> "no case")
let () = List.iter show [ []; [ Some 4 ]; [ None ] ]
