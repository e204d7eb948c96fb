(* Short-lived tuples, options, records and closures in nested loops and try bodies. *)
type span = { lo : int; hi : int }
type tally = { mutable hits : int; mutable last : span }
exception Escape of span

let divmod a b = (a / b, a mod b)
let half n = if n land 1 = 0 then Some (n / 2) else None
let widen { lo; hi } k = { lo = lo - k; hi = hi + k }
let twice f x = f (f x)

let () =
  let sum = ref 0 and kept = ref [] in
  let t = { hits = 0; last = { lo = 0; hi = 0 } } in
  for i = 1 to 50 do
    let row = (i, ref 0) in
    for j = 1 to 40 do
      let q, r = divmod (i * 37) j in
      let a, b = if q > r then (r, q) else (q, r) in
      let s = widen { lo = a; hi = b } j in
      (match half q, half r with
       | Some x, Some y -> sum := !sum + x * y
       | Some x, None | None, Some x -> sum := !sum + twice (fun v -> v + s.hi - x) i
       | None, None -> incr (snd row));
      (* A few values outlive their iteration, each by a different way. *)
      try
        let inner = widen s 1 in
        if (i + j) mod 17 = 0 then raise (Escape inner);
        if i * j mod 401 = 1 then kept := (fun () -> inner.hi + !(snd row)) :: !kept;
        if j = 13 then t.last <- inner
      with Escape e -> t.hits <- t.hits + e.hi - s.lo
    done;
    sum := !sum + fst row * !(snd row)
  done;
  Printf.printf "%d %d %d %d\n" !sum t.hits t.last.lo t.last.hi;
  List.iter (fun f -> Printf.printf "%d " (f ())) !kept;
  let pair = ref (0, 1) and oldest = ref None in
  for i = 1 to 50 do
    let (a, b) as previous = !pair in
    pair := (b, a + b);
    if i = 10 then oldest := Some previous
  done;
  Printf.printf "\n%d %d\n" (fst !pair) (match !oldest with Some (a, _) -> a | None -> -1)
