(* Structural comparison on every type, through polymorphic and direct code, with NaN. *)
type t = A | B of int | C | D of t * string | E of float
type r = { major : int; minor : string; weight : float }
let bit b = if b then '1' else '0'

let all name a b =
  Printf.printf "%-10s %2d %c%c%c%c%c%c\n" name (compare a b)
    (bit (a = b)) (bit (a <> b)) (bit (a < b)) (bit (a <= b)) (bit (a > b)) (bit (a >= b))

let direct (a : float) b =
  Printf.printf "%-10s %2d %c%c%c%c%c%c %c\n" "direct" (compare a b)
    (bit (a = b)) (bit (a <> b)) (bit (a < b)) (bit (a <= b)) (bit (a > b)) (bit (a >= b))
    (if not (a < b) then 'n' else 'y')

let rec name = function
  | A -> "A" | C -> "C" | B n -> "B" ^ string_of_int n | E f -> "E" ^ string_of_float f
  | D (t, s) -> "D(" ^ name t ^ "," ^ s ^ ")"

let () =
  all "int" (-5) 3; all "wide int" 4294967296 1; all "char" '\200' 'a';
  all "bool" false true; all "unit" () ();
  all "string" "abc" "abd"; all "prefix" "ab" "abc"; all "longer" "b" "abc"; all "high" "\255" "a";
  all "bytes" (Bytes.make 2 'a') (Bytes.of_string "aa");
  all "float" (-2.) (-1.); all "zeros" 0. (-0.); all "infinity" neg_infinity infinity;
  all "nan nan" nan nan; all "nan one" nan 1.; all "one nan" 1. nan;
  all "nan list" [nan] [nan]; all "before nan" (1, nan) (2, nan); all "after nan" (nan, 1) (nan, 2);
  (let shared = Some nan in all "shared nan" shared shared);
  List.iter (fun (a, b) -> direct a b) [nan, nan; nan, 0.; 0., nan; -0., 0.; -3., -2.];
  all "tuple" (1, "b", 2.) (1, "b", 1.); all "option" None (Some (-1));
  all "list" [2] [1; 5]; all "short list" [1] [1; 0];
  all "array" [| 2 |] [| 1; 5 |]; all "floats" [| 1.; 2. |] [| 1.; 3. |]; all "empty" [||] [||];
  all "ref" (ref [1]) (ref [1]);
  all "record" { major = 1; minor = "z"; weight = 0. } { major = 1; minor = "a"; weight = 9. };
  all "long" (List.init 3000 succ) (List.init 3000 (fun i -> min (i + 1) 2999));
  List.sort compare [E 1.; D (C, "a"); B 2; C; D (A, "z"); A; B (-1); E (-1.); D (B 0, "")]
  |> List.map name |> String.concat " " |> print_endline;
  Printf.printf "%s %s\n" (name (max C (B 0))) (snd (min (1, "y") (1, "x")));
  print_endline (try string_of_bool ((fun x -> x + 1) = succ) with Invalid_argument _ -> "functional")
