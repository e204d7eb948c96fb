(* Regular expressions matched by derivatives, directly and through a DFA built from them. *)
type re =
  | Void
  | Eps
  | Range of char * char
  | Cat of re * re
  | Alt of re list
  | Both of re * re
  | Not of re
  | Star of re

(* These constructors keep terms in a normal form, so that derivatives are finitely many. *)
let rec cat a b =
  match a, b with
  | Void, _ | _, Void -> Void
  | Eps, r | r, Eps -> r
  | Cat (x, y), r -> Cat (x, cat y r)
  | _ -> Cat (a, b)

let alt a b =
  let parts = function Void -> [] | Alt l -> l | r -> [r] in
  match List.sort_uniq compare (parts a @ parts b) with
  | [] -> Void
  | [r] -> r
  | l -> Alt l

let both a b = if a = Void || b = Void then Void else if a = b then a else Both (a, b)
let negate = function Not r -> r | r -> Not r
let star = function Void | Eps -> Eps | Star _ as r -> r | r -> Star r

let rec nullable = function
  | Eps | Star _ -> true
  | Void | Range _ -> false
  | Cat (a, b) | Both (a, b) -> nullable a && nullable b
  | Alt l -> List.exists nullable l
  | Not r -> not (nullable r)

let rec derive c = function
  | Void | Eps -> Void
  | Range (lo, hi) -> if lo <= c && c <= hi then Eps else Void
  | Cat (a, b) ->
    let first = cat (derive c a) b in
    if nullable a then alt first (derive c b) else first
  | Alt l -> List.fold_left (fun acc r -> alt acc (derive c r)) Void l
  | Both (a, b) -> both (derive c a) (derive c b)
  | Not r -> negate (derive c r)
  | Star r as whole -> cat (derive c r) whole

let parse s =
  let pos = ref 0 in
  let peek () = if !pos < String.length s then Some s.[!pos] else None in
  let next () = incr pos; s.[!pos - 1] in
  let eat c = peek () = Some c && (incr pos; true) in
  let rec choice () = let a = meet () in if eat '|' then alt a (choice ()) else a
  and meet () = let a = sequence () in if eat '&' then both a (meet ()) else a
  and sequence () =
    match peek () with
    | None | Some ('|' | '&' | ')') -> Eps
    | Some _ -> let a = suffixes (atom ()) in cat a (sequence ())
  and suffixes r =
    if eat '*' then suffixes (star r)
    else if eat '+' then suffixes (cat r (star r))
    else if eat '?' then suffixes (alt r Eps)
    else r
  and atom () =
    match next () with
    | '(' -> let r = choice () in if eat ')' then r else failwith "missing )"
    | '[' -> ranges Void
    | '~' -> negate (atom ())
    | '.' -> Range ('\000', '\255')
    | '\\' -> let c = next () in Range (c, c)
    | c -> Range (c, c)
  and ranges acc =
    if eat ']' then acc
    else
      let lo = next () in
      let hi = if eat '-' then next () else lo in
      ranges (alt acc (Range (lo, hi))) in
  choice ()

let matches r s =
  let state = ref r in
  String.iter (fun c -> state := derive c !state) s;
  nullable !state

type dfa = { accepting : bool array; moves : int list array }

let build alphabet start =
  let ids = Hashtbl.create 16 and todo = Queue.create () and rows = ref [] in
  let id r =
    try Hashtbl.find ids r
    with Not_found ->
      let n = Hashtbl.length ids in
      Hashtbl.add ids r n;
      Queue.add r todo;
      n in
  ignore (id start);
  while not (Queue.is_empty todo) do
    let r = Queue.take todo in
    let row = List.map (fun c -> id (derive c r)) alphabet in
    rows := (nullable r, row) :: !rows
  done;
  let rows = Array.of_list (List.rev !rows) in
  { accepting = Array.map fst rows; moves = Array.map snd rows }

let rec accepted dfa state length =
  if length = 0 then (if dfa.accepting.(state) then 1 else 0)
  else List.fold_left (fun n s -> n + accepted dfa s (length - 1)) 0 dfa.moves.(state)

let brute_force r length =
  let word bits = String.init length (fun i -> if (bits lsr i) land 1 = 0 then 'a' else 'b') in
  List.length (List.filter (matches r) (List.init (1 lsl length) word))

let () =
  List.iter (fun (pattern, subjects) ->
      match parse pattern with
      | exception Failure why -> Printf.printf "%s: %s\n" pattern why
      | r ->
        Printf.printf "%s:" pattern;
        List.iter (fun s -> Printf.printf " %S=%b" s (matches r s)) subjects;
        print_newline ())
    [ "-?[0-9]+(\\.[0-9]*)?", ["12"; "-3.25"; "."; "1.2.3"];
      "[a-z_][a-z0-9_]*&~(if|then)", ["if"; "iffy"; "x_1"; "1x"];
      "/\\*~(.*\\*/.*)\\*/", ["/* a */"; "/* a */ b */"; "/***/"];
      "(a*)*b", [String.make 30 'a'; "aaab"; ""];
      "(ab", [] ];
  List.iter (fun pattern ->
      let r = parse pattern in
      let dfa = build ['a'; 'b'] r in
      Printf.printf "%-22s %2d states, %2d = %2d words of length 6, %4d of length 12\n" pattern
        (Array.length dfa.moves) (accepted dfa 0 6) (brute_force r 6) (accepted dfa 0 12))
    ["[ab]*a[ab][ab]"; "~(.*aa.*)"; "(b|ab*a)*&(a|ba*b)*"; "(ab|ba)+"]
