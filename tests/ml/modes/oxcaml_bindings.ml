(* `local_` and `stack_` on each kind of object. *)
(* heap bytes: 0 *)
type span = { first : int; last : int }
type token = Gap | Word of span

let rec letters (local_ tokens) =
  match tokens with
  | [] -> 0
  | Gap :: rest -> letters rest
  | Word span :: rest -> span.last - span.first + letters rest

let rec repeat n (local_ f) x = if n = 0 then x else repeat (n - 1) f (f x)

let score n =
  let span = stack_ { first = n; last = 3 * n } in
  let word = stack_ (Word span) in
  let local_ tokens = [ word; Gap; word ] in
  let limits = local_ (n, n + 2) in
  let table = stack_ [| n; n * n |] in
  let calls = stack_ (ref 0) in
  let local_ grow k = incr calls; k + table.(k land 1) + letters tokens in
  let shrink = stack_ (fun k -> k - fst limits) in
  let result = repeat (fst limits) shrink (repeat (snd limits) grow 0) in
  result + !calls

let () = for n = 1 to 5 do print_int (score n); print_newline () done
