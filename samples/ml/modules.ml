(* Plain modules: nesting, the forms of open, and shadowing of values, types and modules. *)
let name = "top"
module Geo = struct
  type t = { w : int; h : int }
  type turn = Left | Right of int
  exception Flat of t
  let outer = name
  let name = "geo"
  let area r = if r.h = 0 then raise (Flat r) else r.w * r.h
  let ( + ) a b = { w = a.w + b.w; h = a.h + b.h }
  module Unit = struct
    let name = name ^ ".unit"
    let square = { w = 1; h = 1 }
  end
  let () = print_endline ("starting " ^ Unit.name)
end

module Counter = struct
  type turn = Right | Left
  exception Flat
  let state = ref 0
  let next () = incr state; !state
  let next () = 10 * next ()
  let name = "counter"
end

module List = struct
  let length l = 100 + List.length l
  let sum = List.fold_left ( + ) 0
end

let turns = function Geo.Left -> 0 | Geo.Right n -> n
let () =
  Printf.printf "%s %s %s %s\n" name Geo.name Geo.outer Geo.Unit.name;
  let r = { Geo.w = 3; h = 4 } in
  Printf.printf "%d %d %d\n" (r.Geo.w + 1) Geo.(area (r + Unit.square)) (Geo.( + ) r r).Geo.h;
  print_endline (let open Geo in let open Unit in name);
  print_endline (Counter.(name) ^ " " ^ name);
  Printf.printf "%d %d %d\n" (List.length [1]) (List.sum [1; 2; 3]) (turns (Geo.Right 5));
  print_int (try Geo.area { r with Geo.h = 0 } with Counter.Flat -> -1 | Geo.Flat { Geo.w; _ } -> w);
  print_newline ()

open Geo
open Counter
let () = print_endline (name ^ " " ^ Unit.name ^ " " ^ string_of_bool (Right < Left))
let name = "last"
let () =
  ignore (next ());
  let n = Counter.next () in
  Printf.printf "%s %d %d %d\n" name n !state (area (Unit.square + Unit.square))
