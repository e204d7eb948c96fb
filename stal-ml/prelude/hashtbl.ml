(* Chained buckets, newest binding first. The sizes and the moments of growth are OCaml's,
   because programs can see them in the order of iter and fold. *)

type ('a, 'b) cell_ = { mutable key_ : 'a; mutable data_ : 'b; mutable next_ : ('a, 'b) cell_ option }
type ('a, 'b) t = { mutable size_ : int; mutable buckets_ : ('a, 'b) cell_ option array; initial_ : int }

external hash : 'a -> int = "%hash"

let create wanted =
  let rec round_up n = if n >= wanted || n >= 1 lsl 53 then n else round_up (2 * n) in
  let n = round_up 16 in
  { size_ = 0; buckets_ = Array.make n None; initial_ = n }

let length table = table.size_

let clear table =
  if table.size_ > 0 then Array.fill table.buckets_ 0 (Array.length table.buckets_) None;
  table.size_ <- 0

let reset table =
  table.buckets_ <- Array.make table.initial_ None;
  table.size_ <- 0

let slot_ table key = hash key land (Array.length table.buckets_ - 1)

(* Makes link follow previous, or head the bucket if there is no previous cell. *)
let relink_ buckets slot previous link =
  match previous with Some cell -> cell.next_ <- link | None -> buckets.(slot) <- link

let copy table =
  let buckets = Array.make (Array.length table.buckets_) None in
  let rec copy_chain slot previous = function
    | None -> ()
    | Some cell ->
      let link = Some { key_ = cell.key_; data_ = cell.data_; next_ = None } in
      relink_ buckets slot previous link;
      copy_chain slot link cell.next_
  in
  for slot = 0 to Array.length buckets - 1 do
    copy_chain slot None table.buckets_.(slot)
  done;
  { size_ = table.size_; buckets_ = buckets; initial_ = table.initial_ }

(* Each chain splits in two by the next bit of the hash, keeping its order. *)
let grow_ table =
  let old = table.buckets_ in
  let n = Array.length old in
  let buckets = Array.make (2 * n) None in
  let rec split slot low high link =
    match link with
    | None -> relink_ buckets slot low None; relink_ buckets (slot + n) high None
    | Some cell ->
      if hash cell.key_ land n = 0 then (relink_ buckets slot low link; split slot link high cell.next_)
      else (relink_ buckets (slot + n) high link; split slot low link cell.next_)
  in
  for slot = 0 to n - 1 do
    split slot None None old.(slot)
  done;
  table.buckets_ <- buckets

let insert_ table slot key data =
  let buckets = table.buckets_ in
  buckets.(slot) <- Some { key_ = key; data_ = data; next_ = buckets.(slot) };
  table.size_ <- table.size_ + 1;
  if table.size_ > 2 * Array.length buckets then grow_ table

let rec search_ key link =
  match link with Some cell when compare cell.key_ key <> 0 -> search_ key cell.next_ | _ -> link

let lookup_ table key = search_ key table.buckets_.(slot_ table key)
let add table key data = insert_ table (slot_ table key) key data
let find table key = match lookup_ table key with Some cell -> cell.data_ | None -> raise Not_found
let find_opt table key = match lookup_ table key with Some cell -> Some cell.data_ | None -> None
let mem table key = match lookup_ table key with Some _ -> true | None -> false

let find_all table key =
  let rec collect found = function
    | None -> List.rev found
    | Some cell -> collect (cell.data_ :: found) (search_ key cell.next_)
  in
  collect [] (lookup_ table key)

let replace table key data =
  let slot = slot_ table key in
  match search_ key table.buckets_.(slot) with
  | Some cell -> cell.key_ <- key; cell.data_ <- data
  | None -> insert_ table slot key data

let unlink_ table slot previous cell =
  relink_ table.buckets_ slot previous cell.next_;
  table.size_ <- table.size_ - 1

let remove table key =
  let slot = slot_ table key in
  let rec after previous link =
    match link with
    | None -> ()
    | Some cell ->
      if compare cell.key_ key = 0 then unlink_ table slot previous cell else after link cell.next_
  in
  after None table.buckets_.(slot)

let iter f table =
  let buckets = table.buckets_ in
  let rec chain = function
    | None -> ()
    | Some { key_ = key; data_ = data; next_ = next } -> f key data; chain next
  in
  for slot = 0 to Array.length buckets - 1 do
    chain buckets.(slot)
  done

let fold f table state =
  let buckets = table.buckets_ in
  let rec from slot state = function
    | Some { key_ = key; data_ = data; next_ = next } -> from slot (f key data state) next
    | None -> if slot = Array.length buckets then state else from (slot + 1) state buckets.(slot)
  in
  from 0 state None

let filter_map_inplace f table =
  let rec after slot previous link =
    match link with
    | None -> ()
    | Some cell -> (
      match f cell.key_ cell.data_ with
      | Some data -> cell.data_ <- data; after slot link cell.next_
      | None -> unlink_ table slot previous cell; after slot previous cell.next_)
  in
  for slot = 0 to Array.length table.buckets_ - 1 do
    after slot None table.buckets_.(slot)
  done
