(* What is read from a global field of a local object may escape. *)
(* heap bytes: 0 *)
type entry = { name : string @@ global; score : int }
type slot = { global_ items : int list; rank : int }
type 'a lasting = Lasting of global_ 'a | Nothing

let winner = ref ""
let kept = ref []

let rec crown best (entries @ local) =
  match entries with
  | [] -> ()
  | entry :: rest when entry.score > best -> winner := entry.name; crown entry.score rest
  | _ :: rest -> crown best rest

let keep (local_ slot) = if slot.rank > 1 then kept := slot.items
let unwrap default (local_ box) = match box with Lasting value -> value | Nothing -> default

let round n =
  let entries @ local = [ { name = "ash"; score = n }; { name = "birch"; score = 4 - n } ] in
  crown 0 entries;
  keep (stack_ { items = [ 1; 2; 3 ]; rank = n });
  let local_ box = if n > 1 then Lasting !winner else Nothing in
  let name = unwrap "nobody" box in
  name

let () =
  for n = 1 to 3 do
    print_string (round n);
    print_int (List.length !kept);
    print_newline ()
  done
