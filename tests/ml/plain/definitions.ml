(* Less common forms of definition. *)
let rec limit = 3 and countdown n = if n > limit then [] else n :: countdown (n + 1)
let (first, second) = ((fun x -> x), [])
let nothing = (None, [])
let map = List.map
let composed = let twice f x = f (f x) in fun f -> twice f

module Base = struct
  type t = Leaf | Pair of t * t
  exception Odd of t
  let rec size = function Leaf -> 1 | Pair (a, b) -> size a + size b
end
module More = struct
  include Base
  let full n = List.fold_left (fun t _ -> Pair (t, t)) Leaf (countdown n)
end
module Alias = More
exception Renamed = Base.Odd
type point = { x : int; y : int }
module Many = struct type nonrec point = point list end

let () =
  Printf.printf "%d %s %d\n" (first limit) (first "one") (List.length (1 :: second) + List.length ("a" :: second));
  Printf.printf "%b %b\n" (fst nothing = Some 1) (fst nothing < Some "s");
  print_endline (String.concat "," (map string_of_int (map (composed succ) (countdown 1))));
  print_endline (composed (fun s -> s ^ "!") "hey");
  (try raise (Renamed (Alias.full 0)) with Base.Odd t -> Printf.printf "%d\n" Alias.(size t));
  let corners : Many.point = [ { x = 1; y = 2 }; { y = 4; x = 3 } ] in
  Printf.printf "%d\n" (List.fold_left (fun sum { x; y } -> sum + (x * y)) 0 corners)
