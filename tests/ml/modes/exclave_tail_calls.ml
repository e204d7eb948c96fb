(* Lists are built in the caller's region by `exclave` tail calls. *)
(* heap bytes: 0 *)
(* stack: 64K *)
let rec digits n (found @ local) = if n = 0 then found else exclave digits (n / 10) ((n mod 10) :: found)

let rec evens n (local_ found) = if n = 0 then found else exclave_ odds (n - 1) (n :: found)
and odds n (local_ found) = if n = 0 then found else exclave_ evens (n - 1) (-n :: found)

let rec sum total (items @ local) = match items with [] -> total | n :: rest -> sum (total + n) rest

let () =
  let total = ref 0 in
  for n = 1 to 300 do
    total := !total + sum 0 (digits (n * 7919) []) + sum 0 (evens (n mod 50) [])
  done;
  print_int !total;
  print_newline ()
