(* Loops of every kind that make objects on the stack run in constant space. *)
(* stack: 32K *)
let rec length = function [] -> 0 | _ :: rest -> 1 + length rest

(* It is too large to inline, and returns objects without popping. *)
let spread n =
  let a = n land 3 and b = n land 5 and c = n land 9 and d = n land 17 in
  if n mod 3 = 0 then [ (a, b); (c, d); (a * b, c * d); (a + c, b + d) ] else [ (a - b, c - d); (a * c, b * d) ]

let rec by_self n total = if n = 0 then total else by_self (n - 1) (total + length (spread n))
let rec even n total = if n = 0 then total else odd (n - 1) (total + length (spread n))
and odd n total = if n = 0 then total else (List.hd [ even; odd ]) (n - 1) (total + length [ n; n ])

let () =
  let rounds = 5000 and total = ref 0 in
  let outer = spread (by_self 3 0) in
  for n = 1 to rounds do
    total := !total + (try if n land 1 = 0 then raise Exit else length (spread n) with Exit -> length outer)
  done;
  Printf.printf "%d %d %d\n" (by_self rounds 0) (even rounds 0) !total
