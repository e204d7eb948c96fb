(* A calculator with variables and functions, parsed by combinators from standard input. *)
module Parser = struct
  type 'a reply = Got of 'a * int | Miss of int * string
  type 'a t = string -> int -> 'a reply

  let return x : 'a t = fun _ i -> Got (x, i)
  let ( >>= ) (p : 'a t) (f : 'a -> 'b t) : 'b t =
    fun s i -> match p s i with Got (x, j) -> f x s j | Miss (j, what) -> Miss (j, what)
  let ( >>| ) p f = p >>= fun x -> return (f x)
  let ( *> ) p q = p >>= fun _ -> q
  let ( <* ) p q = p >>= fun x -> q *> return x

  (* The second choice is tried only if the first consumed nothing. *)
  let ( <|> ) p q s i = match p s i with Miss (j, _) when j = i -> q s i | reply -> reply
  let attempt p s i = match p s i with Miss (_, what) -> Miss (i, what) | reply -> reply
  let label what p s i = match p s i with Miss (j, _) when j = i -> Miss (i, what) | reply -> reply

  let satisfy what ok s i =
    if i < String.length s && ok s.[i] then Got (s.[i], i + 1) else Miss (i, what)
  let finish s i = if i = String.length s then Got ((), i) else Miss (i, "the end")

  let rec many p = many1 p <|> return []
  and many1 p = p >>= fun x -> many p >>| fun xs -> x :: xs

  let text p = many1 p >>| fun cs -> String.concat "" (List.map (String.make 1) cs)
  let token p = p <* many (satisfy "a space" (( = ) ' '))
  let symbol c = token (satisfy (Printf.sprintf "'%c'" c) (( = ) c))
  let separated sep p = p >>= fun x -> many (sep *> p) >>| fun xs -> x :: xs

  let chain_left op p =
    let rec rest a = (op >>= fun f -> p >>= fun b -> rest (f a b)) <|> return a in
    p >>= rest
  let rec chain_right op p =
    p >>= fun a -> (op >>= fun f -> chain_right op p >>| f a) <|> return a
end

type expr =
  | Const of float
  | Name of string
  | Neg of expr
  | Binary of char * expr * expr
  | Call of string * expr list
  | Cond of expr * expr * expr

type statement = Show of expr | Define of string * string list * expr

module Grammar = struct
  open Parser

  let digits = text (satisfy "a digit" (function '0' .. '9' -> true | _ -> false))
  let name = token (text (satisfy "a name" (fun c -> c >= 'a' && c <= 'z')))
  let number =
    token
      (digits >>= fun whole ->
       (satisfy "'.'" (( = ) '.') *> digits) <|> return "0" >>| fun part ->
       Const (float_of_string (whole ^ "." ^ part)))

  let operator c = symbol c >>| fun c a b -> Binary (c, a, b)
  let parens p = symbol '(' *> p <* symbol ')'
  let optional_list p = parens (separated (symbol ',') p) <|> return []

  let rec expr s =
    (relation >>= fun c ->
     (symbol '?' *> expr >>= fun a -> symbol ':' *> expr >>| fun b -> Cond (c, a, b)) <|> return c) s
  and relation s = chain_left (operator '<') sum s
  and sum s = chain_left (operator '+' <|> operator '-') product s
  and product s = chain_left (operator '*' <|> operator '/' <|> operator '%') unary s
  and unary s = ((symbol '-' *> unary >>| fun e -> Neg e) <|> chain_right (operator '^') atom) s
  and atom s = label "an operand" (number <|> parens expr <|> use) s
  and use s = (name >>= fun f -> optional_list expr >>| function [] -> Name f | l -> Call (f, l)) s

  let definition =
    attempt (name >>= fun f -> optional_list name <* symbol '=' >>| fun xs -> (f, xs))
    >>= fun (f, xs) -> expr >>| fun body -> Define (f, xs, body)

  let statement = (definition <|> (expr >>| fun e -> Show e)) <* finish
end

exception Problem of string
let globals : (string, float list -> float) Hashtbl.t = Hashtbl.create 16

let call f args =
  match Hashtbl.find_opt globals f with
  | Some code -> code args
  | None -> raise (Problem ("unknown name " ^ f))

let arithmetic op a b =
  match op with
  | '+' -> a +. b
  | '-' -> a -. b
  | '*' -> a *. b
  | ('/' | '%') when b = 0. -> raise (Problem "division by zero")
  | '/' -> a /. b
  | '%' -> mod_float a b
  | '^' -> a ** b
  | _ -> if a < b then 1. else 0.

let rec eval env = function
  | Const v -> v
  | Name x -> (match List.assoc_opt x env with Some v -> v | None -> call x [])
  | Neg e -> -.eval env e
  | Binary (op, a, b) -> let a = eval env a in arithmetic op a (eval env b)
  | Call (f, args) -> call f (List.map (eval env) args)
  | Cond (c, a, b) -> eval env (if eval env c <> 0. then a else b)

let execute = function
  | Show e -> Printf.sprintf "%.10g" (eval [] e)
  | Define (f, params, body) ->
    Hashtbl.replace globals f (fun args ->
        if List.length args <> List.length params then raise (Problem ("wrong arguments for " ^ f));
        eval (List.combine params args) body);
    "defined " ^ f

let () =
  Hashtbl.add globals "sqrt" (fun args -> sqrt (List.hd args));
  Hashtbl.add globals "max" (List.fold_left max neg_infinity);
  try
    while true do
      let line = read_line () in
      let answer =
        match Grammar.statement line 0 with
        | Parser.Got (s, _) -> (try execute s with Problem why -> why)
        | Parser.Miss (i, what) -> Printf.sprintf "column %d: expected %s" (i + 1) what in
      Printf.printf "%-42s %s\n" line answer
    done
  with End_of_file -> ()
