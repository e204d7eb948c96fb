(* Local polymorphism, and weak type variables that a later use fixes. *)
type 'a box = { item : 'a; count : int }
type ('a, 'b) either = L of 'a | R of 'b

let pending = ref []
let cache = Hashtbl.create 8
let map_same = List.map (fun x -> x)
let nothing = None and empties = ([], [[]])
let id, const = (fun x -> x), (fun x _ -> x)
let rec length = function [] -> 0 | _ :: r -> 1 + skip r
and skip l = length l
let either f g = function L a -> f a | R b -> g b
let swap_ends a = let n = Array.length a - 1 in let t = a.(0) in a.(0) <- a.(n); a.(n) <- t; a
let largest x l = List.fold_left (fun m y -> if y > m then y else m) x l

let tagged tag =
  let uses = ref 0 in
  let wrap x = incr uses; (tag, { item = x; count = !uses }) in
  let _, a = wrap 1.5 in
  let _, b = wrap "two" in
  let t, c = wrap (fun n -> n + 3) in
  Printf.printf "%g %s %d after %d\n" a.item b.item (c.item 0) c.count;
  t

let () =
  pending := (1, "one") :: !pending;
  Hashtbl.replace cache 'k' [2.5];
  Printf.printf "%s %g %d\n" (List.assoc 1 !pending) (List.hd (Hashtbl.find cache 'k'))
    (length (map_same [true; false]));
  Printf.printf "%b %b\n" (nothing = Some 1) (nothing <> Some "s");
  Printf.printf "%d %s %g\n" (length (1 :: fst empties) + skip ('c' :: fst empties))
    (id "id") (const (id 0.25) ());
  print_endline (tagged "string");
  print_endline (string_of_float (tagged 4.));
  let rec repeat n x = if n = 0 then [] else x :: repeat (n - 1) x in
  let dup x = (x, x) in
  let quad x = dup (dup x) in
  let (_, f), _ = quad 0.5 and _, (s, _) = quad (repeat 2 "ab") in
  Printf.printf "%g %s %d\n" f (String.concat "" s) (length (repeat 3 ()));
  List.iter (either print_int print_float) [L 1; R 2.5; L 3];
  Printf.printf "\n%g %c\n" (swap_ends [| 1.; 2.; 3. |]).(0) (swap_ends [| 'x'; 'y' |]).(0);
  Printf.printf "%d %g %s\n" (largest 0 [-3; 9]) (largest (-5.) [-2.; -7.]) (largest "" ["b"; "ab"]);
  let b = { { item = 1; count = 7 } with item = "changed type" } in
  let inc (x : 'a) : 'a = x + 1 in
  Printf.printf "%s %d\n" b.item (inc b.count)
