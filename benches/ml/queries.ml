(* Range queries against a search tree of 200,000 orders that lives for the
   whole run. Each query makes ranges, options and closures that are dead as
   soon as it has produced its integer answer. *)

type order = { time : int; price : int; quantity : int }
type tree = Leaf | Node of tree * order * tree
type range = { low : int; high : int }

let next seed = ((seed * 1664525) + 1013904223) land 0x3FFFFFFF
let orders = 200_000
let horizon = 10 * orders

(* A balanced tree, by time, of the orders numbered [first] to [last]. *)
let rec build first last =
  if first > last then Leaf
  else
    let middle = (first + last) / 2 in
    let noise = next (next middle) lsr 6 in
    let order =
      { time = (10 * middle) + (noise mod 10);
        price = 100 + (noise / 10 mod 900);
        quantity = 1 + (noise / 9000 mod 50) }
    in
    Node (build first (middle - 1), order, build (middle + 1) last)

let around centre width = { low = centre - width; high = centre + width }
let contains range n = range.low <= n && n <= range.high

let overlap a b =
  let low = if a.low > b.low then a.low else b.low in
  let high = if a.high < b.high then a.high else b.high in
  if low <= high then Some { low; high } else None

let halves range =
  let middle = (range.low + range.high) / 2 in
  ({ range with high = middle }, { range with low = middle + 1 })

(* Adds up [measure] over the orders whose time is in [period]. *)
let rec sum period measure = function
  | Leaf -> 0
  | Node (left, order, right) ->
      if order.time < period.low then sum period measure right
      else if order.time > period.high then sum period measure left
      else sum period measure left + measure order + sum period measure right

let rec exists period test = function
  | Leaf -> false
  | Node (left, order, right) ->
      (contains period order.time && test order)
      || (period.low < order.time && exists period test left)
      || (period.high > order.time && exists period test right)

(* The mean price of the orders in a period and a band of prices, weighted by
   quantity, with their total quantity. *)
let summary tree period prices =
  let weight order = if contains prices order.price then order.quantity else 0 in
  let volume = sum period weight tree in
  if volume = 0 then None
  else Some (sum period (fun order -> order.price * weight order) tree / volume, volume)

(* How far the mean price moves between the two halves of a period. It counts
   double if some single order is over half of the later volume. *)
let movement tree period prices =
  let early, late = halves period in
  match (summary tree early prices, summary tree late prices) with
  | Some (before, _), Some (after, volume) ->
      let dominant order = contains prices order.price && 2 * order.quantity > volume in
      abs (after - before) * if exists late dominant tree then 2 else 1
  | Some _, None | None, Some _ -> 1
  | None, None -> 0

let answer tree time seed =
  let period = around time (10 + ((seed lsr 8) mod 50)) in
  let prices = around (100 + ((seed lsr 16) mod 900)) 300 in
  match overlap period { low = 0; high = horizon } with
  | Some period -> 1 + movement tree period prices
  | None -> 0

(* Successive queries drift forward in time, and some fall off the end. *)
let run queries =
  let tree = build 0 (orders - 1) in
  let seed = ref 1 and total = ref 0 in
  for i = 1 to queries do
    seed := next !seed;
    let time = ((7 * i) + ((!seed lsr 4) mod 5000)) mod (horizon + 1000) in
    total := !total + answer tree time !seed
  done;
  Printf.printf "total %d\n" !total

let queries = 600_000

let () = run queries
