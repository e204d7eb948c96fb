(* An AVL map and an AA-tree set under random insertion and removal, checked against an array. *)
module Avl = struct
  type ('k, 'v) t = Empty | Node of ('k, 'v) node
  and ('k, 'v) node = { left : ('k, 'v) t; key : 'k; value : 'v; right : ('k, 'v) t; height : int }

  let height = function Empty -> 0 | Node n -> n.height
  let fix n = Node { n with height = 1 + max (height n.left) (height n.right) }
  let tilt = function Empty -> 0 | Node { left; right; _ } -> height right - height left

  let rotate_left = function
    | Node ({ right = Node r; _ } as n) -> fix { r with left = fix { n with right = r.left } }
    | _ -> invalid_arg "rotate_left"

  let rotate_right = function
    | Node ({ left = Node l; _ } as n) -> fix { l with right = fix { n with left = l.right } }
    | _ -> invalid_arg "rotate_right"

  let balance n =
    match height n.right - height n.left with
    | 2 when tilt n.right < 0 -> rotate_left (Node { n with right = rotate_right n.right })
    | 2 -> rotate_left (Node n)
    | -2 when tilt n.left > 0 -> rotate_right (Node { n with left = rotate_left n.left })
    | -2 -> rotate_right (Node n)
    | _ -> fix n

  let rec add key value = function
    | Empty -> Node { left = Empty; key; value; right = Empty; height = 1 }
    | Node n ->
      let c = compare key n.key in
      if c = 0 then Node { n with value }
      else if c < 0 then balance { n with left = add key value n.left }
      else balance { n with right = add key value n.right }

  let rec find key = function
    | Empty -> None
    | Node n when key = n.key -> Some n.value
    | Node n -> find key (if key < n.key then n.left else n.right)

  let rec take_least n =
    match n.left with
    | Empty -> (n.key, n.value, n.right)
    | Node l -> let k, v, left = take_least l in (k, v, balance { n with left })

  let rec remove k = function
    | Empty -> Empty
    | Node n when k < n.key -> balance { n with left = remove k n.left }
    | Node n when k > n.key -> balance { n with right = remove k n.right }
    | Node { left; right = Empty; _ } -> left
    | Node ({ right = Node r; _ } as n) ->
      let key, value, right = take_least r in
      balance { n with key; value; right }

  let rec fold f t acc =
    match t with Empty -> acc | Node n -> fold f n.left (f n.key n.value (fold f n.right acc))
  let bindings t = fold (fun k v l -> (k, v) :: l) t []

  let rec valid = function
    | Empty -> true
    | Node n as t ->
      abs (tilt t) <= 1 && n.height = height (fix n) && valid n.left && valid n.right
end

module Aa = struct
  type 'a t = Nil | T of int * 'a t * 'a * 'a t

  let level = function Nil -> 0 | T (n, _, _, _) -> n
  let skew = function
    | T (n, T (m, a, x, b), y, c) when n = m -> T (n, a, x, T (n, b, y, c))
    | t -> t
  let split = function
    | T (n, a, x, T (_, b, y, (T (m, _, _, _) as c))) when n = m -> T (n + 1, T (n, a, x, b), y, c)
    | t -> t

  let rec add order x = function
    | Nil -> T (1, Nil, x, Nil)
    | T (n, l, y, r) as t ->
      match order x y with
      | 0 -> t
      | c -> split (skew (if c < 0 then T (n, add order x l, y, r) else T (n, l, y, add order x r)))

  let elements t =
    let rec go acc = function Nil -> acc | T (_, l, x, r) -> go (x :: go acc r) l in
    go [] t

  let rec valid = function
    | Nil -> true
    | T (n, _, _, T (_, _, _, far)) when level far = n -> false
    | T (n, l, _, r) -> level l = n - 1 && n - level r <= 1 && valid l && valid r
end

let seed = ref 2024
let random bound =
  seed := (!seed * 1664525 + 1013904223) land 0x3fffffff;
  (!seed lsr 10) mod bound

let () =
  let keys = 300 in
  let model = Array.make keys None and map = ref Avl.Empty and seen = ref Aa.Nil in
  for step = 1 to 1000 do
    let k = random keys in
    assert (Avl.find k !map = model.(k));
    if random 3 = 0 then begin
      map := Avl.remove k !map;
      model.(k) <- None
    end else begin
      map := Avl.add k step !map;
      model.(k) <- Some step;
      seen := Aa.add ( - ) k !seen
    end;
    if step mod 200 = 0 then begin
      let expected =
        List.filter_map (fun k -> Option.map (fun v -> (k, v)) model.(k)) (List.init keys (fun k -> k)) in
      Printf.printf "step %4d: %d keys, height %d, valid %b, right %b; %d seen, level %d, valid %b\n"
        step (List.length expected) (Avl.height !map) (Avl.valid !map) (Avl.bindings !map = expected)
        (List.length (Aa.elements !seen)) (Aa.level !seen) (Aa.valid !seen)
    end
  done;
  let words = String.split_on_char ' ' "a tree that leans is a tree that turns until it is level" in
  let count m w = Avl.add w (1 + match Avl.find w m with Some n -> n | None -> 0) m in
  let counts = List.fold_left count Avl.Empty words in
  let print m = List.iter (fun (w, n) -> Printf.printf "%s:%d " w n) (Avl.bindings m); print_newline () in
  print (Avl.remove "tree" (Avl.remove "a" counts));
  print counts;
  let by_length a b = compare (String.length a, a) (String.length b, b) in
  print_endline (String.concat " " (Aa.elements (List.fold_right (Aa.add by_length) words Aa.Nil)))
