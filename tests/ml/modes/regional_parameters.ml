(* A local parameter can go to a tail call, which stays a tail call. *)
(* heap bytes: 0 *)
(* stack: 64K *)
let rec ping (step @ local) (limits @ local) n total =
  if n = 0 then total else pong step limits (n - 1) (step total mod fst limits)

and pong (local_ step) (local_ limits) n total =
  let local_ scratch = [ n; total ] in
  let extra = List.length scratch in
  if n = 0 then total else ping step limits (n - 1) ((total + extra) mod snd limits)

let run k =
  let limits @ local = (1000 + k, 900 + k) in
  let result = ping (fun n -> (n * k) + 1) limits 10_000 1 in
  result

let () = for k = 2 to 3 do print_int (run k); print_newline () done
