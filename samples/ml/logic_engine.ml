(* A small Prolog: unification with a trail, success and failure continuations, and cut. *)
type term = Var of var | Fn of string * term list
and var = { name : string; mutable link : term option }
type clause = { head : term; body : term list }

let atom name = Fn (name, [])
let nil = atom "[]"
let cons a b = Fn (".", [a; b])

(* Reading *)

let lex text =
  let n = String.length text in
  let is_word = function 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' -> true | _ -> false in
  let rec word_end i = if i < n && is_word text.[i] then word_end (i + 1) else i in
  let rec go i acc =
    if i >= n then List.rev acc
    else match text.[i] with
      | ' ' | '\n' -> go (i + 1) acc
      | c ->
        let j = if is_word c then word_end i else if c = ':' then i + 2 else i + 1 in
        go j (String.sub text i (j - i) :: acc) in
  go 0 []

let rec term = function
  | "[" :: "]" :: rest -> (nil, rest)
  | "[" :: rest ->
    let items, rest = terms rest in
    let tail, rest = match rest with "|" :: rest -> term rest | _ -> (nil, rest) in
    (List.fold_right cons items tail, List.tl rest)
  | f :: "(" :: rest -> let args, rest = terms rest in (Fn (f, args), List.tl rest)
  | name :: rest when name.[0] >= 'A' && name.[0] <= '_' -> (Var { name; link = None }, rest)
  | name :: rest -> (atom name, rest)
  | [] -> failwith "a term is missing"

and terms tokens =
  match term tokens with
  | t, "," :: rest -> let ts, rest = terms rest in (t :: ts, rest)
  | t, rest -> ([t], rest)

let rec clauses tokens =
  if tokens = [] then []
  else match term tokens with
    | head, ":-" :: rest -> let body, rest = terms rest in { head; body } :: clauses (List.tl rest)
    | head, rest -> { head; body = [] } :: clauses (List.tl rest)

(* Unification *)

let rec resolve = function Var { link = Some t; _ } -> resolve t | t -> t
let trail = ref []

let rec undo_to mark =
  match !trail with
  | v :: rest when !trail != mark -> v.link <- None; trail := rest; undo_to mark
  | _ -> ()

let rec occurs v t =
  match resolve t with Var w -> v == w | Fn (_, args) -> List.exists (occurs v) args

let rec unify a b =
  match resolve a, resolve b with
  | Var v, Var w when v == w -> true
  | Var v, t | t, Var v -> not (occurs v t) && (v.link <- Some t; trail := v :: !trail; true)
  | Fn (f, xs), Fn (g, ys) -> f = g && List.length xs = List.length ys && List.for_all2 unify xs ys

let rec rename scope = function
  | Fn (_, []) as t -> t
  | Fn (f, args) -> Fn (f, List.map (rename scope) args)
  | Var { name = "_"; _ } -> Var { name = "_"; link = None }
  | Var { name; _ } ->
    try List.assoc name !scope
    with Not_found -> let v = Var { name; link = None } in scope := (name, v) :: !scope; v

let rec show t =
  match resolve t with
  | Var _ -> "_"
  | Fn (".", [a; b]) -> "[" ^ show a ^ show_tail b
  | Fn (f, []) -> f
  | Fn (f, args) -> f ^ "(" ^ String.concat "," (List.map show args) ^ ")"

and show_tail t =
  match resolve t with
  | Fn ("[]", []) -> "]"
  | Fn (".", [a; b]) -> "," ^ show a ^ show_tail b
  | t -> "|" ^ show t ^ "]"

(* Search *)

let database = Hashtbl.create 16
let inferences = ref 0

let rec solve goal cut succeed fail =
  incr inferences;
  match resolve goal with
  | Var _ -> failwith "unbound goal"
  | Fn ("!", []) -> succeed cut
  | Fn ("not", [g]) ->
    let mark = !trail in
    let otherwise () = undo_to mark; succeed fail in
    solve g otherwise (fun _ -> fail ()) otherwise
  | Fn (name, _) ->
    let mark = !trail in
    let rec attempt rules () =
      undo_to mark;
      match rules with
      | [] -> fail ()
      | { head; body } :: others ->
        let scope = ref [] in
        if unify (rename scope head) goal
        then solve_all (List.map (rename scope) body) fail succeed (attempt others)
        else attempt others () in
    attempt (Hashtbl.find_all database name) ()

and solve_all goals cut succeed =
  match goals with
  | [] -> succeed
  | g :: rest -> solve g cut (solve_all rest cut succeed)

let query text =
  let scope = ref [] and answers = ref 0 in
  let goals = List.map (rename scope) (fst (terms (lex text))) in
  let finish () = Printf.printf "  %d found in %d inferences\n" !answers !inferences in
  Printf.printf "?- %s\n" text;
  inferences := 0;
  solve_all goals finish (fun more ->
      incr answers;
      print_endline ("  " ^ String.concat ", " (List.rev_map (fun (x, t) -> x ^ " = " ^ show t) !scope));
      if !answers < 4 then more () else finish ())
    finish

let program = "
  eq(X, X).
  app([], L, L).   app([H|T], L, [H|R]) :- app(T, L, R).
  mem(X, [X|_]).   mem(X, [_|T]) :- mem(X, T).
  rev([], []).     rev([H|T], R) :- rev(T, S), app(S, [H], R).
  add(z, N, N).    add(s(M), N, s(K)) :- add(M, N, K).
  first(X, L) :- mem(X, L), !.
  road(a, b). road(b, c). road(c, a). road(b, d). road(c, d). road(d, e).
  route(X, X, _, [X]).
  route(X, Y, Seen, [X|P]) :- road(X, Z), not(mem(Z, Seen)), route(Z, Y, [Z|Seen], P).
  paint(C) :- mem(C, [red, green, blue]).
  apart(X, Y) :- paint(X), paint(Y), not(eq(X, Y))."

let () =
  List.rev (clauses (lex program))
  |> List.iter (fun c -> match c.head with Fn (f, _) -> Hashtbl.add database f c | Var _ -> ());
  List.iter query
    [ "app(X, Y, [1, 2])"; "rev([a, b, c, d, e, f, g, h, i, j, k, l], R)"; "add(X, X, s(s(s(s(z)))))";
      "mem(k, L)"; "mem(Y, [1, 2]), first(X, [p, q, r])"; "route(a, e, [a], P)"; "eq(X, f(X))";
      "eq(f(X, g(Y)), f(h(Y), g(w)))"; "apart(A, B), apart(B, C), apart(A, C), apart(C, D), apart(B, D)" ]
