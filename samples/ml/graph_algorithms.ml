(* Shortest paths, components, spanning trees and flow, each checked by a second method. *)
type edge = { src : int; dst : int; cost : int }
let size = 28
let far = 1_000_000

let edges =
  let state = ref 77 in
  let draw n = state := (!state * 48271 + 11) land 0x3fffffff; (!state lsr 7) mod n in
  let rec more k acc =
    if k = 0 then acc
    else
      let src = draw size in
      let dst = draw size in
      (* No edge leads back to an earlier block of seven, so there are several components. *)
      if src = dst || src / 7 > dst / 7 then more k acc
      else more (k - 1) ({ src; dst; cost = 1 + draw 20 } :: acc) in
  more 70 (List.init (size - 1) (fun v -> { src = v; dst = v + 1; cost = 25 }))

let vertices = List.init size (fun v -> v)
let leaving = Array.init size (fun v -> List.filter (fun e -> e.src = v) edges)
let numbers l = String.concat " " (List.map string_of_int l)

(* A pairing heap. *)
type 'a heap = Empty | Heap of 'a * 'a heap list

let meld a b =
  match a, b with
  | Empty, h | h, Empty -> h
  | Heap (x, xs), Heap (y, ys) -> if x <= y then Heap (x, b :: xs) else Heap (y, a :: ys)

let rec meld_all = function
  | [] -> Empty
  | [h] -> h
  | a :: b :: rest -> meld (meld a b) (meld_all rest)

let insert x h = meld (Heap (x, [])) h

let dijkstra source =
  let dist = Array.make size far and via = Array.make size None in
  let rec loop = function
    | Empty -> (dist, via)
    | Heap ((_, v, _), rest) when dist.(v) < far -> loop (meld_all rest)
    | Heap ((d, v, from), rest) ->
      dist.(v) <- d;
      via.(v) <- from;
      loop (List.fold_left (fun h e -> insert (d + e.cost, e.dst, Some v) h) (meld_all rest) leaving.(v)) in
  loop (insert (0, source, None) Empty)

let floyd () =
  let d = Array.make_matrix size size far in
  List.iter (fun v -> d.(v).(v) <- 0) vertices;
  List.iter (fun { src; dst; cost } -> d.(src).(dst) <- min cost d.(src).(dst)) edges;
  for k = 0 to size - 1 do
    for i = 0 to size - 1 do
      for j = 0 to size - 1 do
        let through = d.(i).(k) + d.(k).(j) in
        if through < d.(i).(j) then d.(i).(j) <- through
      done
    done
  done;
  d

let components () =
  let postorder next seen start =
    let rec visit acc v =
      if seen.(v) then acc else (seen.(v) <- true; v :: List.fold_left visit acc (next v)) in
    visit [] start in
  let forward = postorder (fun v -> List.map (fun e -> e.dst) leaving.(v)) (Array.make size false) in
  let backward =
    postorder (fun v -> List.filter_map (fun e -> if e.dst = v then Some e.src else None) edges)
      (Array.make size false) in
  List.fold_left (fun order v -> forward v @ order) [] vertices
  |> List.map backward |> List.filter (( <> ) []) |> List.map (List.sort Int.compare)

let kruskal () =
  let parent = Array.of_list vertices in
  let rec root v = if parent.(v) = v then v else (let r = root parent.(v) in parent.(v) <- r; r) in
  List.stable_sort (fun a b -> a.cost - b.cost) edges
  |> List.fold_left (fun total e ->
      let a = root e.src and b = root e.dst in
      if a = b then total else (parent.(a) <- b; total + e.cost)) 0

let prim () =
  let inside = Array.init size (( = ) 0) in
  let rec grow total =
    match List.filter (fun e -> inside.(e.src) <> inside.(e.dst)) edges with
    | [] -> total
    | first :: others ->
      let e = List.fold_left (fun a b -> if b.cost < a.cost then b else a) first others in
      inside.(e.src) <- true;
      inside.(e.dst) <- true;
      grow (total + e.cost) in
  grow 0

(* Returns the greatest flow and the capacity of the cut that it leaves. *)
let max_flow source sink =
  let room = Array.make_matrix size size 0 in
  List.iter (fun e -> room.(e.src).(e.dst) <- room.(e.src).(e.dst) + e.cost) edges;
  let rec augment total =
    let from = Array.make size (-1) and queue = Queue.create () in
    from.(source) <- source;
    Queue.push source queue;
    while not (Queue.is_empty queue) do
      let v = Queue.pop queue in
      Array.iteri (fun w r -> if r > 0 && from.(w) < 0 then (from.(w) <- v; Queue.push w queue)) room.(v)
    done;
    let rec send v limit =
      if v = source then limit
      else begin
        let u = from.(v) in
        let amount = send u (min limit room.(u).(v)) in
        room.(u).(v) <- room.(u).(v) - amount;
        room.(v).(u) <- room.(v).(u) + amount;
        amount
      end in
    let crossing sum e = if from.(e.src) >= 0 && from.(e.dst) < 0 then sum + e.cost else sum in
    if from.(sink) >= 0 then augment (total + send sink far) else (total, List.fold_left crossing 0 edges) in
  augment 0

let () =
  let all = floyd () and dist, via = dijkstra 0 in
  let rec path v acc = match via.(v) with None -> v :: acc | Some u -> path u (v :: acc) in
  Printf.printf "distances: %s\n" (numbers (Array.to_list dist));
  Printf.printf "path: %s\n" (numbers (path (size - 1) []));
  Printf.printf "Dijkstra agrees with Floyd: %b\n" (List.for_all (fun v -> fst (dijkstra v) = all.(v)) vertices);
  List.iter (fun c ->
      let v = List.hd c in
      let mutual = List.filter (fun w -> all.(v).(w) < far && all.(w).(v) < far) vertices in
      Printf.printf "component %s: %b\n" (numbers c) (c = mutual))
    (components ());
  Printf.printf "spanning tree: %d = %d\n" (kruskal ()) (prim ());
  List.iter (fun (s, t) -> let flow, cut = max_flow s t in Printf.printf "flow %d to %d: %d = %d\n" s t flow cut)
    [0, size - 1; 5, 20; 17, 3]
