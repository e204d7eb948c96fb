(* Mutually recursive variants, records and abbreviations, walked by mutual functions. *)
type entry = File of string * int | Dir of dir | Link of path
and dir = { title : string; mutable items : listing }
and listing = entry list
and path = string list

type ('a, 'b) zig = Stop | Zig of 'a * ('a, 'b) zag
and ('a, 'b) zag = Zag of 'b * ('a, 'b) zig

let rec size = function File (_, n) -> n | Dir d -> dir_size d | Link _ -> 0
and dir_size d = listing_size d.items
and listing_size : listing -> int = function [] -> 0 | e :: rest -> size e + listing_size rest

let print_tree root =
  let step = "  " in
  let rec entry pad = function
    | File (name, n) -> Printf.printf "%s%s %d\n" pad name n
    | Link p -> Printf.printf "%s-> %s\n" pad (String.concat "/" p)
    | Dir d -> dir pad d
  and dir pad d =
    Printf.printf "%s%s/ %d\n" pad d.title (dir_size d);
    List.iter (entry (pad ^ step)) d.items in
  dir "" root

let rec weave xs ys = match xs, ys with x :: xs, y :: ys -> Zig (x, Zag (y, weave xs ys)) | _ -> Stop
let rec zig f g = function Stop -> "." | Zig (a, rest) -> f a ^ zag f g rest
and zag f g (Zag (b, rest)) = g b ^ zig f g rest

let () =
  let src = { title = "src"; items = [File ("main", 120); Link ["doc"; "guide"]] } in
  let doc = { title = "doc"; items = [File ("guide", 45); Dir { title = "empty"; items = [] }] } in
  let root = { title = "root"; items = [Dir src; Dir doc; File ("notes", 3)] } in
  src.items <- File ("util", 30) :: src.items;
  print_tree root;
  print_endline (zig string_of_int (String.make 2) (weave [1; 2; 3] ['a'; 'b'; 'c'; 'd']));
  print_endline (zig string_of_float string_of_bool (weave [0.5] [true]))
