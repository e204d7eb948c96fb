(* An interpreter for a first-order language of integers. The environment is
   a linked list, extended on the way down by bindings, sums and calls, and
   every result is an integer. The interpreted program adds up Collatz path
   lengths, greatest common divisors and binomial coefficients. *)

type operator = Add | Sub | Mul | Div | Mod | Less | Equal

type expr =
  | Int of int
  | Var of char
  | Op of operator * expr * expr
  | If of expr * expr * expr
  | Let of char * expr * expr
  | Sum of char * expr * expr (* the variable runs from 1 to a limit *)
  | Call1 of int * expr (* functions are numbered; the parameters are x and y *)
  | Call2 of int * expr * expr

type env = Empty | Bind of char * int * env

let rec lookup name = function
  | Empty -> failwith "unbound variable"
  | Bind (n, value, outer) -> if n = name then value else lookup name outer

let operate op a b =
  match op with
  | Add -> a + b
  | Sub -> a - b
  | Mul -> a * b
  | Div -> a / b
  | Mod -> a mod b
  | Less -> if a < b then 1 else 0
  | Equal -> if a = b then 1 else 0

(* The interpreter checks that each binding's body yields a 40-bit number.
   The calls of [eval] that extend the environment are thus not tail calls. *)
let checked n = if abs n >= 1 lsl 40 then failwith "result out of range" else n

let rec eval functions env = function
  | Int n -> n
  | Var name -> lookup name env
  | Op (op, a, b) ->
      let a = eval functions env a in
      operate op a (eval functions env b)
  | If (test, yes, no) ->
      eval functions env (if eval functions env test <> 0 then yes else no)
  | Let (name, bound, body) ->
      let value = eval functions env bound in
      checked (eval functions (Bind (name, value, env)) body)
  | Sum (name, limit, body) ->
      let total = ref 0 in
      for i = 1 to eval functions env limit do
        total := !total + eval functions (Bind (name, i, env)) body
      done;
      checked !total
  | Call1 (f, a) ->
      let x = eval functions env a in
      checked (eval functions (Bind ('x', x, Empty)) functions.(f))
  | Call2 (f, a, b) ->
      let x = eval functions env a in
      let y = eval functions env b in
      checked (eval functions (Bind ('x', x, Bind ('y', y, Empty))) functions.(f))

let collatz = 0
let gcd = 1
let choose = 2

let functions =
  let x = Var 'x' and y = Var 'y' in
  let equals e n = Op (Equal, e, Int n) in
  let collatz_body =
    let up = Op (Add, Op (Mul, Int 3, x), Int 1) and down = Op (Div, x, Int 2) in
    If (equals x 1, Int 0,
        Let ('n', If (Op (Mod, x, Int 2), up, down),
             Op (Add, Int 1, Call1 (collatz, Var 'n'))))
  and gcd_body = If (equals y 0, x, Call2 (gcd, y, Op (Mod, x, y)))
  and choose_body =
    If (Op (Mul, Op (Less, Int 0, y), Op (Less, y, x)),
        Let ('m', Op (Sub, x, Int 1),
             Op (Add, Call2 (choose, Var 'm', y),
                 Call2 (choose, Var 'm', Op (Sub, y, Int 1)))),
        Int 1)
  in
  [| collatz_body; gcd_body; choose_body |]

let run limit =
  let i = Var 'i' in
  let total body = eval functions Empty (Sum ('i', Int limit, body)) in
  let paths = total (Call1 (collatz, i)) in
  let divisors = total (Sum ('j', Int 20, Call2 (gcd, i, Var 'j'))) in
  let binomials = total (Call2 (choose, Int 8, Op (Mod, i, Int 9))) in
  Printf.printf "collatz %d gcd %d choose %d\n" paths divisors binomials

let limit = 32_000

let () = run limit
