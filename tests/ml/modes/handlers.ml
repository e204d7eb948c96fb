(* Locals live across `try`, and a raise frees the regions that it leaves. *)
(* heap bytes: 0 *)
(* stack: 64K *)
exception Too_deep

let rec sum (items @ local) = match items with [] -> 0 | n :: rest -> n + sum rest

let rec dive n (path @ local) =
  if n = 0 then if sum path land 1 = 0 then raise Too_deep else sum path
  else 1 + dive (n - 1) (stack_ (n :: path))

let quotient a b = exclave_ (try Some (a / b) with Division_by_zero -> None)

let attempt n =
  let start @ local = [ n; 2 * n ] in
  let result = try dive 5 start with Too_deep -> -sum start in
  match quotient result (n mod 3) with Some q -> q + sum start | None -> 0

let () =
  let total = ref 0 in
  for n = 1 to 2000 do total := !total + attempt n done;
  print_int !total;
  print_newline ()
