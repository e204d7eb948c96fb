(* A tail call takes an object of the region that ends before it. *)
let rec total (items @ local) = match items with [] -> 0 | n :: rest -> n + total rest

let twice n =
  let items @ local = [ n; n ] in
  total items

let () = print_int (twice (read_int ()))
