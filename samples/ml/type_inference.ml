(* Hindley-Milner inference with levels, for a small language parsed from strings. *)
type expr =
  | Num of int
  | Var of string
  | Lam of string * expr
  | App of expr * expr
  | Let of bool * string * expr * expr
  | If of expr * expr * expr

type ty = Con of string * ty list | Meta of meta ref | Gen of int
and meta = Free of int * int | Bound of ty

exception Syntax of string
exception Mismatch of ty * ty
exception Occurs
exception Unbound of string

let tokens s =
  let b = Buffer.create 64 in
  String.iter (function
      | ('(' | ')') as c -> Buffer.add_string b (Printf.sprintf " %c " c)
      | c -> Buffer.add_char b c) s;
  List.filter (( <> ) "") (String.split_on_char ' ' (Buffer.contents b))

let expect word = function
  | w :: rest when w = word -> rest
  | _ -> raise (Syntax word)

let rec expr = function
  | "fun" :: rest -> params "->" rest
  | "let" :: "rec" :: x :: rest -> binding true x rest
  | "let" :: x :: rest -> binding false x rest
  | "if" :: rest ->
    let c, rest = expr rest in
    let a, rest = expr (expect "then" rest) in
    let b, rest = expr (expect "else" rest) in
    (If (c, a, b), rest)
  | ts -> let f, rest = atom ts in arguments f rest

and params stop = function
  | w :: rest when w = stop -> expr rest
  | x :: rest -> let body, rest = params stop rest in (Lam (x, body), rest)
  | [] -> raise (Syntax stop)

and binding recursive x ts =
  let value, rest = params "=" ts in
  let body, rest = expr (expect "in" rest) in
  (Let (recursive, x, value, body), rest)

and arguments f = function
  | ([] | (")" | "in" | "then" | "else") :: _) as rest -> (f, rest)
  | ts -> let a, rest = atom ts in arguments (App (f, a)) rest

and atom = function
  | "(" :: rest -> let e, rest = expr rest in (e, expect ")" rest)
  | w :: rest -> ((match w.[0] with '0' .. '9' -> Num (int_of_string w) | _ -> Var w), rest)
  | [] -> raise (Syntax "an expression")

let int = Con ("int", []) and bool = Con ("bool", [])
let list t = Con ("list", [t])
let ( @-> ) a b = Con ("->", [a; b])
let fresh = let n = ref 0 in fun level -> incr n; Meta (ref (Free (!n, level)))

let rec head = function
  | Meta ({ contents = Bound t } as m) -> let t = head t in m := Bound t; t
  | t -> t

let rec lower m level t =
  match head t with
  | Meta m' when m == m' -> raise Occurs
  | Meta ({ contents = Free (id, l) } as m') -> if l > level then m' := Free (id, level)
  | Con (_, args) -> List.iter (lower m level) args
  | _ -> ()

let rec unify a b =
  match head a, head b with
  | Meta m, Meta m' when m == m' -> ()
  | Meta ({ contents = Free (_, level) } as m), t | t, Meta ({ contents = Free (_, level) } as m) ->
    lower m level t;
    m := Bound t
  | Con (f, xs), Con (g, ys) when f = g -> List.iter2 unify xs ys
  | a, b -> raise (Mismatch (a, b))

let rec generalize level t =
  match head t with
  | Meta { contents = Free (id, l) } when l > level -> Gen id
  | Con (f, args) -> Con (f, List.map (generalize level) args)
  | t -> t

let memo table make key =
  match Hashtbl.find_opt table key with
  | Some v -> v
  | None -> let v = make () in Hashtbl.add table key v; v

let instantiate level scheme =
  let copies = Hashtbl.create 4 in
  let rec go = function
    | Gen id -> memo copies (fun () -> fresh level) id
    | Con (f, args) -> Con (f, List.map go args)
    | t -> t in
  go scheme

let rec infer env level = function
  | Num _ -> int
  | Var x -> instantiate level (try List.assoc x env with Not_found -> raise (Unbound x))
  | Lam (x, body) -> let a = fresh level in a @-> infer ((x, a) :: env) level body
  | App (f, a) ->
    let tf = infer env level f in
    let ta = infer env level a in
    let result = fresh level in
    unify tf (ta @-> result);
    result
  | If (c, a, b) ->
    unify (infer env level c) bool;
    let t = infer env level a in
    unify t (infer env level b);
    t
  | Let (recursive, x, value, body) ->
    let t = fresh (level + 1) in
    unify t (infer (if recursive then (x, t) :: env else env) (level + 1) value);
    infer ((x, generalize level t) :: env) level body

let show t =
  let names = Hashtbl.create 4 in
  let name = memo names (fun () -> Printf.sprintf "'%c" (Char.chr (97 + Hashtbl.length names))) in
  let rec go prec t =
    match head t with
    | Gen id | Meta { contents = Free (id, _) } -> name id
    | Meta _ -> assert false
    | Con (op, [a; b]) ->
      let own, right = if op = "->" then (0, 0) else (1, 2) in
      let left = go (own + 1) a in
      let s = left ^ " " ^ op ^ " " ^ go right b in
      if prec > own then "(" ^ s ^ ")" else s
    | Con (f, args) -> String.concat " " (List.map (go 2) args @ [f]) in
  go 0 t

let initial =
  let a = Gen (-1) and b = Gen (-2) in
  let pair = Con ("*", [a; b]) in
  [ "true", bool; "add", int @-> int @-> int; "eq", a @-> a @-> bool;
    "nil", list a; "cons", a @-> list a @-> list a; "null", list a @-> bool;
    "hd", list a @-> a; "tl", list a @-> list a;
    "pair", a @-> b @-> pair; "fst", pair @-> a; "snd", pair @-> b ]

let check source =
  Printf.printf "%s\n  : %s\n" source
    (match infer initial 0 (fst (expr (tokens source))) with
     | t -> show t
     | exception Mismatch (a, b) -> "error: " ^ show a ^ " is not " ^ show b
     | exception Occurs -> "error: infinite type"
     | exception Unbound x -> "error: unbound " ^ x
     | exception Syntax w -> "error: expected " ^ w)

let () =
  List.iter check
    [ "fun f g x -> f x (g x)";
      "let id x = x in pair (id 1) (id true)";
      "fun id -> pair (id 1) (id true)";
      "fun x -> let y = x in pair y (add y 1)";
      "fun f -> let g y = f y in g";
      "let rec map f l = if null l then nil else cons (f (hd l)) (map f (tl l)) in map";
      "let rec fold f a l = if null l then a else fold f (f a (hd l)) (tl l) in fold";
      "let swap p = pair (snd p) (fst p) in fun p -> cons (swap p) nil";
      "let d x = pair x x in let e x = d (d x) in e (e 1)";
      "let rec fix f x = f (fix f) x in fix";
      "fun x -> x x";
      "if eq 1 2 then missing else 3";
      "let x = (add 1 in x" ]
