(* Partial and over-application of known and unknown functions. *)
let show l = List.iter (Printf.printf "%d ") l; print_newline ()
let digits a b c d e = (((a * 10 + b) * 10 + c) * 10 + d) * 10 + e
let split a b = let h = a * 10 + b in fun c -> let h = h * 10 + c in fun d e -> digits 0 0 h d e
let singly a = ignore a; fun b -> ignore b; fun c -> ignore c; digits a b c

let every_way f =
  let f1 = f 1 and f2 = f 1 2 and f3 = f 1 2 3 and f4 = f 1 2 3 4 in
  let f12 = f1 2 in
  let f124 = f12 3 4 in
  show [f 1 2 3 4 5; f1 2 3 4 6; f2 3 4 7; f3 4 8; f4 9; f12 0 0 0; f124 1; f124 2]

let staged a =
  Printf.printf "<%d>" a;
  fun b -> Printf.printf "[%d]" b; fun c -> a + b + c

let id x = x
let flip f a b = f b a
let pick n = if n > 0 then ( + ) else if n < 0 then ( - ) else fun a -> ( * ) (a + 1)
let mixed a x (b, c) y = float (a + b + c) *. x +. y
let rec adder n = if n = 0 then id else let rest = adder (n - 1) in fun x -> rest (x + n)

let () =
  List.iter every_way [digits; split; singly; (fun a b c d -> digits a b c d)];
  let s1 = staged 1 in
  print_string "|";
  let s2 = s1 2 in
  print_string "|";
  show (List.map s2 [10; 20]);
  show (List.map (s1 5) [10; 20]);
  show (List.map (fun x -> staged 7 8 x) [1; 2]);
  show (List.map (staged 3 4) []);
  show [id id id 4; id digits 5 4 3 2 1; flip digits 1 2 3 4 5; flip (flip ( - )) 9 4];
  show [pick 1 6 3; pick (-1) 6 3; pick 0 6 3; adder 10 0; fst (digits 9, ()) 8 7 6 5];
  let m = mixed 1 0.5 in
  let m' = m (2, 3) in
  Printf.printf "%g %g\n" (m' 0.25) (m (0, 0) 1.)
