(* Float arithmetic, conversions, special values, and floats inside data. *)
type vec = { mutable x : float; y : float }
let row l = print_endline (String.concat " " (List.map string_of_float l))
let near l = List.iter (Printf.printf "%.9f ") l; print_newline ()
let rec newton a g n = if n = 0 then g else newton a ((g +. a /. g) /. 2.) (n - 1)

let integrate f lo hi n =
  let h = (hi -. lo) /. float n and sum = ref 0. in
  for i = 0 to n - 1 do sum := !sum +. f (lo +. (float i +. 0.5) *. h) done;
  !sum *. h

let () =
  row [1.; -0.; 0.1 +. 0.2; 1. /. 3.; 1e15; 1e-7; 123456789012.; 1e100; infinity; neg_infinity];
  row [floor 2.5; floor (-2.5); ceil 2.1; ceil (-0.5); abs_float (-3.); Float.round 2.5; -. 0.];
  row [mod_float 7.5 2.; mod_float (-7.5) 2.; 2. ** 10.; sqrt 144.; float_of_string "-1.25e2"];
  row [min 1. 2.; max (-1.) (-2.); Float.abs (-0.); Float.of_int (-7); epsilon_float; max_float];
  List.iter (fun f -> Printf.printf "%d " (int_of_float f)) [2.9; -2.9; 0.; 1e15; -0.5];
  Printf.printf "%b %b %b\n" (0.1 +. 0.2 = 0.3) (Float.is_nan (infinity -. infinity)) (1. /. -0. < 0.);
  near [sin 1.; cos 1.; tan 0.5; 4. *. atan 1.; atan2 (-1.) (-1.); exp 1.; log 10.; log10 2.; 2. ** 0.5];
  near [newton 2. 1. 6; integrate sin 0. Float.pi 200; integrate (fun x -> x *. x) 0. 3. 200];
  Printf.printf "%.17g %.17g\n" ((1e16 +. 1.) -. 1e16) (0.1 *. 3. -. 0.3);
  let tiny = ref 1. and halvings = ref 0 in
  while !tiny > 0. do tiny := !tiny /. 2.; incr halvings done;
  Printf.printf "%d halvings\n" !halvings;
  let v = { x = 1.; y = 2. } and a = Array.make 3 0.5 in
  let before = v.x and first = a.(0) in
  v.x <- v.x +. v.y;
  a.(0) <- a.(1) *. v.x;
  row [before; first; v.x; { v with y = 9. }.y; Array.fold_left ( +. ) 0. a];
  row (List.sort compare [2.5; -1.; infinity; 0.; -7.25])
