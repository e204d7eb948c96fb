(* Local parameters and results in arrow types, in both spellings. *)
(* heap bytes: 0 *)
type visitor = { visit : (int * int) @ local -> int }

let rec over_grid (f : (int * int) @ local -> int) n =
  if n = 0 then 0 else f (n / 3, n mod 3) + over_grid f (n - 1)

let rec over_results (make : int -> (int * int) @ local) n =
  if n = 0 then 0
  else
    let a, b = make n in
    (a * b) + over_results make (n - 1)

let weigh : local_ int list -> int -> int = fun items k -> k * List.length items
let neighbours : int -> local_ int list = fun n -> exclave_ [ n - 1; n + 1 ]
let show n = print_int n; print_newline ()

let () =
  let sum = { visit = (fun (row, column) -> row + column) } in
  show (over_grid sum.visit 20);
  show (over_grid (fun (row, column) -> row * column) 20);
  show (over_results (fun n -> exclave (n, n + 1)) 10);
  for n = 1 to 3 do show (weigh (neighbours n) n) done
