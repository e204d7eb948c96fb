(* A pretty-printer with groups, alignment and filling, laying out code at several widths. *)
module Doc = struct
  type t =
    | Nothing
    | Text of string
    | Break of string  (* this text when flat, otherwise a new line *)
    | Join of t * t
    | Indent of int * t
    | Align of t
    | Group of t

  type mode = Flat | Broken

  let ( ^^ ) a b = match a, b with Nothing, d | d, Nothing -> d | _ -> Join (a, b)
  let ( !^ ) s = Text s
  let space = Break " "
  let ( ^/^ ) a b = a ^^ space ^^ b
  let hang head body = Group (head ^^ Indent (2, space ^^ body))

  let separate sep = function
    | [] -> Nothing
    | first :: rest -> List.fold_left (fun acc d -> acc ^^ sep ^^ d) first rest

  let fill sep docs = Align (separate (sep ^^ Group space) docs)
  let surround left right d = Group (!^left ^^ Indent (2, Break "" ^^ d) ^^ Break "" ^^ !^right)

  let rec fits room = function
    | _ when room < 0 -> false
    | [] | (_, Broken, Break _) :: _ -> true
    | (i, mode, doc) :: rest ->
      match doc with
      | Nothing -> fits room rest
      | Text s | Break s -> fits (room - String.length s) rest
      | Join (a, b) -> fits room ((i, mode, a) :: (i, mode, b) :: rest)
      | Indent (_, d) | Align d | Group d -> fits room ((i, mode, d) :: rest)

  let render width doc =
    let out = Buffer.create 256 in
    let rec go column = function
      | [] -> Buffer.contents out
      | (_, _, Nothing) :: rest -> go column rest
      | ((_, _, Text s) | (_, Flat, Break s)) :: rest ->
        Buffer.add_string out s;
        go (column + String.length s) rest
      | (i, Broken, Break _) :: rest ->
        Buffer.add_char out '\n';
        Buffer.add_string out (String.make i ' ');
        go i rest
      | (i, mode, Join (a, b)) :: rest -> go column ((i, mode, a) :: (i, mode, b) :: rest)
      | (i, mode, Indent (k, d)) :: rest -> go column ((i + k, mode, d) :: rest)
      | (_, mode, Align d) :: rest -> go column ((column, mode, d) :: rest)
      | (i, mode, Group d) :: rest ->
        let flat = (i, Flat, d) :: rest in
        go column (if mode = Flat || fits (width - column) flat then flat else (i, Broken, d) :: rest) in
    go 0 [(0, Broken, doc)]
end

type side = Left | Right
type expr =
  | Id of string
  | Lit of int
  | Infix of expr * string * expr
  | Apply of string * expr list
  | Items of expr list
  | Fields of (string * expr) list
  | Choose of expr * expr * expr
  | Bind of string list * expr * expr

let fixity = function
  | "||" -> (1, Right)
  | "<" | "=" -> (2, Left)
  | "::" -> (3, Right)
  | "+" | "-" -> (4, Left)
  | "*" | "/" -> (5, Left)
  | op -> invalid_arg op

let rec layout context e =
  let open Doc in
  let within level d = if level < context then !^"(" ^^ Align d ^^ !^")" else d in
  match e with
  | Id x -> !^x
  | Lit n -> within (if n < 0 then 0 else 9) !^(string_of_int n)
  | Infix (a, op, b) ->
    let level, side = fixity op in
    let l, r = if side = Left then (level, level + 1) else (level + 1, level) in
    within level (Group (layout l a ^/^ !^(op ^ " ") ^^ layout r b))
  | Apply (f, args) -> within 6 (hang !^f (separate space (List.map (layout 7) args)))
  | Items l -> !^"[" ^^ fill !^";" (List.map (layout 1) l) ^^ !^"]"
  | Fields l ->
    let field (name, v) = hang !^(name ^ " =") (layout 1 v) in
    surround "{" "}" (separate (!^";" ^^ space) (List.map field l))
  | Choose (c, a, b) ->
    let part word e = hang !^word (layout 0 e) in
    within 0 (Group (part "if" c ^/^ part "then" a ^/^ part "else" b))
  | Bind (names, value, body) ->
    let head = !^(String.concat " " ("let" :: names @ ["="])) in
    within 0 (Group (Group (hang head (layout 0 value) ^/^ !^"in") ^/^ layout 0 body))

let sample =
  let op name a b = Infix (a, name, b) in
  let lo = Id "low" and hi = Id "high" and mid = Id "middle" in
  let search a b = Apply ("search", [a; b]) in
  Bind (["search"; "low"; "high"],
        Bind (["middle"], op "/" (op "+" lo hi) (Lit 2),
              Choose (op "||" (op "=" lo mid) (op "<" (op "-" hi (op "-" lo (Lit (-1)))) (Lit 0)),
                      lo,
                      Choose (op "<" (op "*" mid mid) (Id "target"), search mid hi, search lo mid))),
        Fields [ "root", search (Lit 0) (op "+" (Id "target") (Lit 1));
                 "squares", Items (List.init 16 (fun i -> Lit (i * i)));
                 "nested", Fields ["pairs", op "::" (op "::" lo (Items [])) (op "::" (Items [hi]) (Items []))] ])

let paragraph =
  "A group is printed on one line when it fits, and otherwise every break that belongs to it \
   becomes a new line. Filling asks that question again at each gap."
  |> String.split_on_char ' '
  |> List.map Doc.( !^ )
  |> fun words -> Doc.(!^"Note: " ^^ fill Nothing words)

let without_blanks s =
  String.concat "" (String.split_on_char ' ' (String.map (function '\n' -> ' ' | c -> c) s))

let () =
  let code = layout 0 sample in
  let reference = without_blanks (Doc.render 10_000 code) in
  List.iter (fun width ->
      let text = Doc.render width code in
      let lines = String.split_on_char '\n' text in
      print_endline (String.make width '-');
      print_endline text;
      print_endline (Doc.render width paragraph);
      Printf.printf "%d lines of code, longest %d, same tokens %b\n" (List.length lines)
        (List.fold_left max 0 (List.map String.length lines)) (without_blanks text = reference))
    [78; 44; 24]
