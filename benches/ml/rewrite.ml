(* Symbolic differentiation, with the results simplified by a table of rewrite
   rules. A rule that does not match raises an exception, and the rewriter
   catches it and tries the next. *)

type operator = Add | Mul

type term =
  | Num of int
  | X
  | Hole of int (* a pattern variable; occurs only in rules *)
  | Op of operator * term * term

exception No_match

(* Coefficients are integers modulo this prime. *)
let modulus = 1_000_003

let add a b = Op (Add, a, b)
let mul a b = Op (Mul, a, b)

let calculate op a b =
  match op with Add -> (a + b) mod modulus | Mul -> a * b mod modulus

let rules =
  let a = Hole 0 and b = Hole 1 and c = Hole 2 in
  [ (add (Num 0) a, a);
    (add a (Num 0), a);
    (mul (Num 0) a, Num 0);
    (mul a (Num 0), Num 0);
    (mul (Num 1) a, a);
    (mul a (Num 1), a);
    (add a a, mul (Num 2) a);
    (add (mul a b) (mul a c), mul a (add b c));
    (add (add a b) c, add a (add b c));
    (mul (mul a b) c, mul a (mul b c)) ]

let rec bind pattern term bound =
  match (pattern, term) with
  | Hole h, _ -> (
      match List.assoc h bound with
      | earlier -> if earlier = term then bound else raise No_match
      | exception Not_found -> (h, term) :: bound)
  | Num a, Num b when a = b -> bound
  | X, X -> bound
  | Op (o1, p, q), Op (o2, a, b) when o1 = o2 -> bind q b (bind p a bound)
  | _ -> raise No_match

(* The normal form of an operation whose operands are in normal form. *)
let rec reduce op a b =
  match (a, b) with
  | Num m, Num n -> Num (calculate op m n)
  | _ -> apply_first rules (Op (op, a, b))

and apply_first candidates term =
  match candidates with
  | [] -> term
  | (left, right) :: rest -> (
      try instantiate (bind left term []) right
      with No_match -> apply_first rest term)

and instantiate bound = function
  | Hole h -> List.assoc h bound
  | Op (op, a, b) -> reduce op (instantiate bound a) (instantiate bound b)
  | leaf -> leaf

let rec simplify = function
  | Op (op, a, b) -> reduce op (simplify a) (simplify b)
  | leaf -> leaf

let rec derive = function
  | Num _ -> Num 0
  | X -> Num 1
  | Op (Add, a, b) -> add (derive a) (derive b)
  | Op (Mul, a, b) -> add (mul (derive a) b) (mul a (derive b))
  | Hole _ -> invalid_arg "derive"

let rec evaluate x = function
  | Num n -> n
  | X -> x
  | Op (op, a, b) -> calculate op (evaluate x a) (evaluate x b)
  | Hole _ -> invalid_arg "evaluate"

let rec size = function Op (_, a, b) -> size a + 1 + size b | _ -> 1

(* A product of [n] quadratic factors. *)
let rec polynomial seed n =
  if n = 0 then Num 1
  else
    let factor = add (mul X (add X (Num (seed mod 5)))) (Num (seed mod 7)) in
    mul factor (polynomial (((seed * 31) + 17) mod modulus) (n - 1))

let run count =
  let nodes = ref 0 and value = ref 0 in
  for seed = 1 to count do
    let term = ref (polynomial seed 6) in
    for _ = 1 to 4 do
      term := simplify (derive !term)
    done;
    nodes := !nodes + size !term;
    value := calculate Add !value (evaluate seed !term)
  done;
  Printf.printf "nodes %d value %d\n" !nodes !value

let polynomials = 120

let () = run polynomials
