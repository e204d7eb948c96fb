type 'a t = 'a array

external make : int -> 'a -> 'a array = "%array_make"
external length : 'a array -> int = "%array_length"
external get : 'a array -> int -> 'a = "%array_get"
external set : 'a array -> int -> 'a -> unit = "%array_set"
external unsafe_get : 'a array -> int -> 'a = "%array_get"
external unsafe_set : 'a array -> int -> 'a -> unit = "%array_set"

let create_float n = if n < 0 then invalid_arg "Float.Array.create" else make n 0.0

let init n f =
  if n < 0 then invalid_arg "Array.init"
  else if n = 0 then [||]
  else begin
    let out = make n (f 0) in
    for i = 1 to n - 1 do
      out.(i) <- f i
    done;
    out
  end

let make_matrix rows columns x =
  let out = make rows [||] in
  for i = 0 to rows - 1 do
    out.(i) <- make columns x
  done;
  out

(* Copying *)

let copy_up_ source from target at count =
  for i = 0 to count - 1 do
    target.(at + i) <- source.(from + i)
  done

let slice_ a from count =
  if count = 0 then [||]
  else begin
    let out = make count a.(from) in
    copy_up_ a from out 0 count;
    out
  end

let copy a = slice_ a 0 (length a)
let sub a from count =
  if in_range_ (length a) from count then slice_ a from count else invalid_arg "Array.sub"

let append a b =
  let la = length a and lb = length b in
  if la = 0 then copy b
  else begin
    let out = make (la + lb) a.(0) in
    copy_up_ a 0 out 0 la;
    copy_up_ b 0 out la lb;
    out
  end

let rec concat arrays =
  match arrays with
  | [] -> [||]
  | first :: rest when length first = 0 -> concat rest
  | first :: _ ->
    let rec total sum = function [] -> sum | a :: rest -> total (sum + length a) rest in
    let out = make (total 0 arrays) first.(0) in
    let rec place at = function
      | [] -> out
      | a :: rest ->
        copy_up_ a 0 out at (length a);
        place (at + length a) rest
    in
    place 0 arrays

let fill a from count x =
  if not (in_range_ (length a) from count) then invalid_arg "Array.fill";
  for i = from to from + count - 1 do
    a.(i) <- x
  done

let blit source from target at count =
  if not (in_range_ (length source) from count && in_range_ (length target) at count) then
    invalid_arg "Array.blit";
  if at <= from then copy_up_ source from target at count
  else
    for i = count - 1 downto 0 do
      target.(at + i) <- source.(from + i)
    done

let to_list a =
  let rec from i made = if i < 0 then made else from (i - 1) (a.(i) :: made) in
  from (length a - 1) []

let of_list = function
  | [] -> [||]
  | first :: rest ->
    let out = make (List.length rest + 1) first in
    let rec place i = function [] -> out | x :: rest -> out.(i) <- x; place (i + 1) rest in
    place 1 rest

(* Traversals *)

let iter f a =
  for i = 0 to length a - 1 do
    f a.(i)
  done

let iteri f a =
  for i = 0 to length a - 1 do
    f i a.(i)
  done

let map f a =
  if length a = 0 then [||]
  else begin
    let out = make (length a) (f a.(0)) in
    for i = 1 to length a - 1 do
      out.(i) <- f a.(i)
    done;
    out
  end

let mapi f a =
  if length a = 0 then [||]
  else begin
    let out = make (length a) (f 0 a.(0)) in
    for i = 1 to length a - 1 do
      out.(i) <- f i a.(i)
    done;
    out
  end

let fold_left f state a =
  let rec from i state = if i = length a then state else from (i + 1) (f state a.(i)) in
  from 0 state

let fold_right f a state =
  let rec from i state = if i < 0 then state else from (i - 1) (f a.(i) state) in
  from (length a - 1) state

let fold_left_map f state a =
  if length a = 0 then (state, [||])
  else
    let state, first = f state a.(0) in
    let out = make (length a) first in
    let rec from i state =
      if i = length a then (state, out)
      else
        let state, y = f state a.(i) in
        out.(i) <- y;
        from (i + 1) state
    in
    from 1 state

(* Two arrays at once *)

let iter2 f a b =
  if length a <> length b then invalid_arg "Array.iter2: arrays must have the same length";
  for i = 0 to length a - 1 do
    f a.(i) b.(i)
  done

let map2 f a b =
  if length a <> length b then invalid_arg "Array.map2: arrays must have the same length"
  else if length a = 0 then [||]
  else begin
    let out = make (length a) (f a.(0) b.(0)) in
    for i = 1 to length a - 1 do
      out.(i) <- f a.(i) b.(i)
    done;
    out
  end

let for_all2 test a b =
  let rec from i = i = length a || (test a.(i) b.(i) && from (i + 1)) in
  if length a <> length b then invalid_arg "Array.for_all2" else from 0

let exists2 test a b =
  let rec from i = i < length a && (test a.(i) b.(i) || from (i + 1)) in
  if length a <> length b then invalid_arg "Array.exists2" else from 0

let combine a b =
  if length a <> length b then invalid_arg "Array.combine"
  else if length a = 0 then [||]
  else begin
    let out = make (length a) (a.(0), b.(0)) in
    for i = 1 to length a - 1 do
      out.(i) <- (a.(i), b.(i))
    done;
    out
  end

let split pairs =
  let n = length pairs in
  if n = 0 then ([||], [||])
  else begin
    let xs = make n (fst pairs.(0)) and ys = make n (snd pairs.(0)) in
    for i = 1 to n - 1 do
      xs.(i) <- fst pairs.(i);
      ys.(i) <- snd pairs.(i)
    done;
    (xs, ys)
  end

(* Searching *)

let for_all test a =
  let rec from i = i = length a || (test a.(i) && from (i + 1)) in
  from 0

let exists test a =
  let rec from i = i < length a && (test a.(i) || from (i + 1)) in
  from 0

let mem wanted a =
  let rec from i = i < length a && (compare a.(i) wanted = 0 || from (i + 1)) in
  from 0

let memq wanted a =
  let rec from i = i < length a && (a.(i) == wanted || from (i + 1)) in
  from 0

let find_opt test a =
  let rec from i =
    if i = length a then None
    else
      let x = a.(i) in
      if test x then Some x else from (i + 1)
  in
  from 0

let find_map f a =
  let rec from i = if i = length a then None else match f a.(i) with None -> from (i + 1) | found -> found in
  from 0

(* Sorting *)

(* A bottom-up heap sort with three children to a node, which leaves equal elements in OCaml's order. *)
let sort order a =
  let larger i j = if order a.(i) a.(j) < 0 then j else i in
  let largest_child size first =
    if first + 2 < size then larger (larger first (first + 1)) (first + 2)
    else if first + 1 < size then larger first (first + 1)
    else first
  in
  let rec sink size hole x =
    let first = (3 * hole) + 1 in
    if first >= size then a.(hole) <- x
    else
      let child = largest_child size first in
      if order a.(child) x > 0 then (a.(hole) <- a.(child); sink size child x) else a.(hole) <- x
  in
  let rec open_leaf size hole =
    let first = (3 * hole) + 1 in
    if first >= size then hole
    else
      let child = largest_child size first in
      a.(hole) <- a.(child);
      open_leaf size child
  in
  let rec rise hole x =
    let parent = (hole - 1) / 3 in
    if hole > 0 && order a.(parent) x < 0 then (a.(hole) <- a.(parent); rise parent x) else a.(hole) <- x
  in
  let n = length a in
  for i = ((n + 1) / 3) - 1 downto 0 do
    sink n i a.(i)
  done;
  for size = n - 1 downto 1 do
    let x = a.(size) in
    a.(size) <- a.(0);
    rise (open_leaf size 0) x
  done

let stable_sort order a =
  let rec insert low hole x =
    if hole > low && order a.(hole - 1) x > 0 then (a.(hole) <- a.(hole - 1); insert low (hole - 1) x)
    else a.(hole) <- x
  in
  let spare = slice_ a 0 (length a / 2) in
  (* The left run is in spare, from i to half. The right run is still in a, from j to high. *)
  let rec merge i half j high at =
    if i = half || j = high then copy_up_ spare i a at (half - i)
    else if order spare.(i) a.(j) <= 0 then (a.(at) <- spare.(i); merge (i + 1) half j high (at + 1))
    else (a.(at) <- a.(j); merge i half (j + 1) high (at + 1))
  in
  let rec sort_range low high =
    if high - low <= 5 then
      for i = low + 1 to high - 1 do
        insert low i a.(i)
      done
    else begin
      let half = (high - low) / 2 in
      sort_range (low + half) high;
      sort_range low (low + half);
      copy_up_ a low spare 0 half;
      merge 0 half (low + half) high low
    end
  in
  sort_range 0 (length a)

let fast_sort = stable_sort

(* Older names *)

let create = make
let create_matrix = make_matrix
let make_float = create_float
