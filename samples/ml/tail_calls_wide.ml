(* Tail calls with 12 and 20 arguments, floats among them, that change places. *)
let rec twelve n a b c d e f g h i x y =
  if n = 0 then Printf.printf "%d %d %d %d %d %d %d %d %d %g %g\n" a b c d e f g h i x y
  else twelve (n - 1) a b c d e f g h (i + 1) y x

let rec twenty n a b c d e f g h i j k l m o p w x y z =
  if n = 0 then begin
    List.iter (Printf.printf "%d ") [a; b; c; d; e; f; g; h; i; j; k; l; m; o; p];
    Printf.printf "%g %g %g %g\n" w x y z
  end
  else twenty (n - 1) b c d e f g h i j k l m o p (a + 1) x y z (w +. 0.5)

(* ocamlopt 4.13 uses stack for wide calls between functions, so these stay shallow. *)
let rec narrow n s = if n <= 0 then s else wide (n - 1) s 1 2 3 4 5 6 7 8 0.5 2.5
and wide n s a b c d e f g h x y =
  if n land 1 = 0 then narrow n (s + a - b + c * d - e + f * g - h + truncate (x +. y))
  else wider (n - 1) h g f e d c b a s 1 2 3 4 5 6 y x y x
and wider n a b c d e f g h s i j k l m o w x y z =
  wide n (s + i + j * k - l + m * o + truncate (w -. z)) a b c d e f g h x y

let through k n = k n 1 2 3 4 5 6 7 8 9 1.5 2.5

let () =
  twelve 300_000 1 2 3 4 5 6 7 8 9 0.25 0.75;
  twenty 5003 10 20 30 40 50 60 70 80 90 100 110 120 130 140 150 1. 2. 3. 4.;
  Printf.printf "%d\n" (narrow 3001 0);
  List.iter (through twelve) [1; 2];
  let half = twenty 7 1 2 3 4 5 6 7 8 9 10 in
  half 11 12 13 14 15 0.1 0.2 0.3 0.4
