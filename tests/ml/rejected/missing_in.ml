(* A local `let` has no `in`. *)
let area r =
  let square = r * r
  3 * square

let () = print_int (area 2)
