(* Records: update, punning, mutation, links between them, and fields that share a name. *)
type point = { x : int; y : int }
type point3 = { z : int; y : int; x : int }
type person = { name : string; mutable age : int; home : point }
type pet = { legs : int; name : string }
type node = { id : int; mutable prev : node option; mutable next : node option }
type 'a rose = { label : 'a; kids : 'a rose list }

let flat = { x = 1; y = 2 }
let solid = { x = 3; y = 4; z = 5 }
let latest p = p.x * 10 + p.y
let annotated (p : point) = p.x * 10 + p.y
let by_fields { name; age; _ } = name ^ "/" ^ string_of_int age
let shift ({ x; _ } as p : point) : point = { p with x = x + 1 }
let rec total { label; kids } = List.fold_left (fun s k -> s + total k) label kids
let link a b = a.next <- Some b; b.prev <- Some a
let rec walk step n k = if k > 0 then (print_int n.id; walk step (Option.get (step n)) (k - 1))

let () =
  Printf.printf "%d %d %d %d\n" (latest solid) (annotated flat) flat.y (annotated (shift flat));
  let name = "Ines" and age = 30 in
  let p = { age; home = flat; name } in
  let alias = p and copy = { p with home = { y = 8; x = 7 } } in
  let { age = before; _ } = p in
  alias.age <- alias.age + 1;
  Printf.printf "%s %s %d %d\n" (by_fields p) (by_fields copy) before copy.home.x;
  let cat = { name = "Miso"; legs = 4 } in
  Printf.printf "%s %d %s\n" cat.name cat.legs p.name;
  let { x; y; z } = { solid with z = 0; x = solid.y } in
  Printf.printf "%d %d %d\n" x y z;
  let ring = Array.init 4 (fun id -> { id; prev = None; next = None }) in
  Array.iteri (fun i n -> link n ring.((i + 1) mod 4)) ring;
  walk (fun n -> n.next) ring.(0) 9; print_char ' ';
  link ring.(1) ring.(3);
  walk (fun n -> n.prev) ring.(0) 9; print_newline ();
  let leaf label = { label; kids = [] } in
  let r = { contents = total { label = 1; kids = [leaf 2; { (leaf 3) with kids = [leaf 4] }] } } in
  r.contents <- !r * 2;
  let { contents } = r in
  Printf.printf "%d\n" contents
