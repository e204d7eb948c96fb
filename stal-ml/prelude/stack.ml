exception Empty

type 'a t = { mutable items_ : 'a list; mutable size_ : int }

let create () = { items_ = []; size_ = 0 }
let clear s = s.items_ <- []; s.size_ <- 0
let copy s = { items_ = s.items_; size_ = s.size_ }
let length s = s.size_
let is_empty s = s.size_ = 0
let push x s = s.items_ <- x :: s.items_; s.size_ <- s.size_ + 1
let shrink_ s rest = s.items_ <- rest; s.size_ <- s.size_ - 1
let pop s = match s.items_ with x :: rest -> shrink_ s rest; x | [] -> raise Empty
let pop_opt s = match s.items_ with x :: rest -> shrink_ s rest; Some x | [] -> None
let top s = match s.items_ with x :: _ -> x | [] -> raise Empty
let top_opt s = match s.items_ with x :: _ -> Some x | [] -> None

let iter f s =
  let rec loop = function [] -> () | x :: rest -> f x; loop rest in
  loop s.items_

let fold f state s =
  let rec loop state = function [] -> state | x :: rest -> loop (f state x) rest in
  loop state s.items_
