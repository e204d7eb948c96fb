(* Local records, refs and arrays are changed in place by the functions that they go to. *)
(* heap bytes: 0 *)
type tally = { mutable count : int; mutable label : string; limit : int }

let rec feed (tally @ local) (steps @ local) (seen @ local) n =
  if n > 1 then begin
    incr steps;
    seen.(n mod Array.length seen) <- n;
    if n > tally.limit then (tally.count <- tally.count + 1; tally.label <- "high");
    feed tally steps seen (if n mod 2 = 0 then n / 2 else (3 * n) + 1)
  end

let fresh limit = exclave_ { count = 0; label = "low"; limit }

let trial n =
  let tally = fresh 20 and steps = stack_ (ref 0) in
  let local_ seen = Array.make (n + 1) 0 in
  feed tally steps seen n;
  print_string tally.label;
  List.iter (fun k -> print_char ' '; print_int k) [ tally.count; !steps; seen.(1) ];
  print_newline ()

let () = for n = 5 to 9 do trial n done
