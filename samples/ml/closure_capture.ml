(* Closures that capture loop variables, refs, shadowed names and each other. *)
let run fs = List.iter (fun f -> Printf.printf "%d " (f ())) fs; print_newline ()
let account start =
  let balance = ref start in
  (fun n -> balance := !balance + n), (fun () -> !balance)

let bouncers up down =
  let rec ping n = if n <= 0 then fun () -> up else pong (n - up)
  and pong n = if n <= 0 then fun () -> down else (fun m -> ping m) (n - down) in
  [ping 7; pong 7; ping 9; pong 0]

let () =
  let fs = ref [] in
  for i = 1 to 3 do for j = i downto 1 do fs := (fun () -> i * 10 + j) :: !fs done done;
  run !fs;
  fs := [];
  let k = ref 0 in
  while !k < 3 do
    let seen = !k in
    fs := (fun () -> seen * 100 + !k) :: !fs;
    incr k
  done;
  run !fs; k := 7; run !fs;
  fs := [];
  for i = 1 to 3 do
    let own = ref i in
    fs := (fun () -> own := !own * 2; !own) :: !fs;
    own := !own + 10
  done;
  run !fs; run !fs;
  let add_a, read_a = account 5 and add_b, read_b = account 50 in
  add_a 1; add_b 2; add_a 3;
  run [read_a; read_b];
  let x = 1 in let f () = x in
  let x = 2 in let g () = x + f () in
  let x = 30 and h () = x in
  run [f; g; h; (fun () -> x)];
  run (bouncers 2 3);
  let sum = ref 0. in
  let nest a = let b = a *. 2. in fun c -> let d = b +. c in fun () -> sum := !sum +. a +. d; truncate !sum in
  let outer = nest 1.5 in
  run [outer 1.; outer 10.; nest 100. 0.]
