(* Compiles a small imperative language to stack code, runs it, and checks it by interpreting. *)
type op = Add | Sub | Mul | Div | Rem | Less | Equal

type expr = Int of int | Get of string | Op of op * expr * expr | Call of string * expr list | Peek of expr
type stmt =
  | Set of string * expr
  | Poke of expr * expr
  | If of expr * stmt list * stmt list
  | While of expr * stmt list
  | Print of expr
  | Return of expr
type func = { name : string; params : string list; locals : string list; body : stmt list }

type instr =
  | Push of int | Load of int | Store of int | Arith of op | Read | Write | Out
  | Jump of int ref | Unless of int ref | Enter of int ref * int | Reserve of int | Leave | Halt

let apply op a b =
  match op with
  | Add -> a + b | Sub -> a - b | Mul -> a * b | Div -> a / b | Rem -> a mod b
  | Less -> if a < b then 1 else 0
  | Equal -> if a = b then 1 else 0

let compile funcs =
  let code = ref [] and size = ref 0 in
  let emit i = code := i :: !code; incr size in
  let here label = label := !size in
  let entries = List.map (fun f -> (f.name, ref 0)) funcs in
  let compile_func { name; params; locals; body } =
    let slots = List.mapi (fun i x -> (x, i)) (params @ locals) in
    let rec expr = function
      | Int n -> emit (Push n)
      | Get x -> emit (Load (List.assoc x slots))
      | Op (op, a, b) -> expr a; expr b; emit (Arith op)
      | Peek a -> expr a; emit Read
      | Call (f, args) -> List.iter expr args; emit (Enter (List.assoc f entries, List.length args)) in
    let rec stmt = function
      | Set (x, e) -> expr e; emit (Store (List.assoc x slots))
      | Poke (a, e) -> expr a; expr e; emit Write
      | Print e -> expr e; emit Out
      | Return e -> expr e; emit Leave
      | If (c, yes, no) ->
        let other = ref 0 and after = ref 0 in
        expr c; emit (Unless other); block yes; emit (Jump after); here other; block no; here after
      | While (c, body) ->
        let top = ref !size and after = ref 0 in
        expr c; emit (Unless after); block body; emit (Jump top); here after
    and block l = List.iter stmt l in
    here (List.assoc name entries);
    emit (Reserve (List.length locals));
    block (body @ [Return (Int 0)]) in
  emit (Enter (List.assoc "main" entries, 0));
  emit Halt;
  List.iter compile_func funcs;
  Array.of_list (List.rev !code)

type machine = { stack : int array; mutable sp : int; mutable fp : int; mutable steps : int }

let run code out =
  let m = { stack = Array.make 256 0; sp = 0; fp = 0; steps = 0 } in
  let memory = Array.make 256 0 and frames = Stack.create () in
  let push v = m.stack.(m.sp) <- v; m.sp <- m.sp + 1 in
  let pop () = m.sp <- m.sp - 1; m.stack.(m.sp) in
  let rec go pc =
    m.steps <- m.steps + 1;
    match code.(pc) with
    | Push n -> push n; go (pc + 1)
    | Load i -> push m.stack.(m.fp + i); go (pc + 1)
    | Store i -> let v = pop () in m.stack.(m.fp + i) <- v; go (pc + 1)
    | Arith op -> let b = pop () in let a = pop () in push (apply op a b); go (pc + 1)
    | Read -> push memory.(pop ()); go (pc + 1)
    | Write -> let v = pop () in memory.(pop ()) <- v; go (pc + 1)
    | Out -> out (pop ()); go (pc + 1)
    | Jump target -> go !target
    | Unless target -> go (if pop () = 0 then !target else pc + 1)
    | Enter (target, n) -> Stack.push (pc + 1, m.fp) frames; m.fp <- m.sp - n; go !target
    | Reserve n -> for _ = 1 to n do push 0 done; go (pc + 1)
    | Leave ->
      let v = pop () and back, fp = Stack.pop frames in
      m.sp <- m.fp; m.fp <- fp; push v; go back
    | Halt -> m.steps in
  go 0

exception Returned of int

let interpret funcs out =
  let memory = Array.make 256 0 in
  let rec call name args =
    let f = List.find (fun f -> f.name = name) funcs in
    let env = List.map2 (fun x v -> (x, ref v)) f.params args @ List.map (fun x -> (x, ref 0)) f.locals in
    try List.iter (exec env) f.body; 0 with Returned v -> v
  and eval env = function
    | Int n -> n
    | Get x -> !(List.assoc x env)
    | Op (op, a, b) -> let a = eval env a in apply op a (eval env b)
    | Peek a -> memory.(eval env a)
    | Call (f, args) -> call f (List.map (eval env) args)
  and exec env = function
    | Set (x, e) -> List.assoc x env := eval env e
    | Poke (a, e) -> let a = eval env a in memory.(a) <- eval env e
    | Print e -> out (eval env e)
    | Return e -> raise (Returned (eval env e))
    | If (c, yes, no) -> List.iter (exec env) (if eval env c <> 0 then yes else no)
    | While (c, body) -> while eval env c <> 0 do List.iter (exec env) body done in
  ignore (call "main" [])

module Build = struct
  let make op a b = Op (op, a, b)
  let ( + ) = make Add and ( - ) = make Sub and ( * ) = make Mul and ( / ) = make Div
  let ( mod ) = make Rem and ( < ) = make Less and ( == ) = make Equal
  let n = Get "n" and k = Get "k" and one = Int 1 and two = Int 2
  let main body = { name = "main"; params = []; locals = ["n"; "k"]; body }
end

let programs =
  let open Build in
  [ "binomial",
    [ main [While (k < Int 9, [Print (Call ("c", [Int 8; k])); Set ("k", k + one)])];
      { name = "c"; params = ["n"; "k"]; locals = [];
        body = [If (k * (n - k), [Return (Call ("c", [n - one; k - one]) + Call ("c", [n - one; k]))], []);
                Return one] } ];
    "collatz",
    [ main [Set ("n", Int 27);
            While (one < n, [If (n mod two == one, [Set ("n", Int 3 * n + one)], [Set ("n", n / two)]);
                             Set ("k", k + one)]);
            Print k] ];
    "sieve",
    [ main [Set ("n", two);
            While (n < Int 100,
                   [If (Peek n, [], [Print n; Set ("k", n * n);
                                     While (k < Int 100, [Poke (k, one); Set ("k", k + n)])]);
                    Set ("n", n + one)])] ];
    "fault", [ main [Print one; Print (one / n)] ] ]

let () =
  List.iter (fun (title, funcs) ->
      let code = compile funcs and a = Buffer.create 16 and b = Buffer.create 16 in
      let into buffer v = Buffer.add_string buffer (" " ^ string_of_int v) in
      let steps = try run code (into a) with Division_by_zero -> -1 in
      (try interpret funcs (into b) with Division_by_zero -> ());
      Printf.printf "%s: %d instructions, %d steps, agree %b\n %s\n" title (Array.length code) steps
        (Buffer.contents a = Buffer.contents b) (Buffer.contents a))
    programs
