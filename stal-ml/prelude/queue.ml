exception Empty

type 'a node_ = { item_ : 'a; mutable next_ : 'a node_ option }
type 'a t = { mutable size_ : int; mutable front_ : 'a node_ option; mutable back_ : 'a node_ option }

let create () = { size_ = 0; front_ = None; back_ = None }
let clear q = q.size_ <- 0; q.front_ <- None; q.back_ <- None
let length q = q.size_
let is_empty q = q.size_ = 0

(* Appends a chain of count nodes. *)
let attach_ q first last count =
  (match q.back_ with Some node -> node.next_ <- first | None -> q.front_ <- first);
  q.back_ <- last;
  q.size_ <- q.size_ + count

let add x q =
  let link = Some { item_ = x; next_ = None } in
  attach_ q link link 1

let detach_ q front =
  if q.size_ = 1 then clear q else (q.front_ <- front.next_; q.size_ <- q.size_ - 1);
  front.item_

let take q = match q.front_ with Some node -> detach_ q node | None -> raise Empty
let take_opt q = match q.front_ with Some node -> Some (detach_ q node) | None -> None
let peek q = match q.front_ with Some node -> node.item_ | None -> raise Empty
let peek_opt q = match q.front_ with Some node -> Some node.item_ | None -> None
let push x q = add x q
let pop q = take q
let top q = peek q

let transfer source target =
  if source.size_ > 0 then begin
    attach_ target source.front_ source.back_ source.size_;
    clear source
  end

let copy q =
  let out = create () in
  let rec from = function None -> out | Some node -> add node.item_ out; from node.next_ in
  from q.front_

(* Both read the link before calling f, which decides what they see of items that f adds. *)
let iter f q =
  let rec from = function None -> () | Some { item_ = x; next_ = next } -> f x; from next in
  from q.front_

let fold f state q =
  let rec from state = function None -> state | Some { item_ = x; next_ = next } -> from (f state x) next in
  from state q.front_
